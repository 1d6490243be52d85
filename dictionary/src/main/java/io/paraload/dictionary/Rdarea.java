package io.paraload.dictionary;

/** A named place on one back-end server. */
public record Rdarea(String name, String server) {}
