/**
 * HiRDB's commands on a healthy cluster: definitions, placement, control files, formats, export and unloading.
 */
package io.paraload.tests.hirdb;
