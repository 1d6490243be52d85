/**
 * Loads of existing tables with {@code --db}. These tests need PostgreSQL, and no Kafka.
 */
package io.paraload.tests.database;
