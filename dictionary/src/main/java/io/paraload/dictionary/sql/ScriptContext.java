package io.paraload.dictionary.sql;

import io.paraload.format.TextEncoding;
import java.util.List;

/**
 * What a statement is read against.
 *
 * @param user the owner of a name that has none
 * @param rdareas those that exist; a table without a placement goes to the first
 */
public record ScriptContext(String user, TextEncoding encoding, List<String> rdareas) {}
