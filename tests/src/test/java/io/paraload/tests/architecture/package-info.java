/**
 * Rules for the shape of the code, checked on its classes. They start no process, and run under {@code mvn test}.
 */
package io.paraload.tests.architecture;
