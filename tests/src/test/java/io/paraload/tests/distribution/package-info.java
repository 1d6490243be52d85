/**
 * What is shipped, as an operator meets it: the tarball, the manuals, a local cluster's life, deployment files, metrics
 * and reports.
 */
package io.paraload.tests.distribution;
