package io.paraload.dictionary;

import org.jspecify.annotations.Nullable;

/**
 * Someone who has signed in.
 *
 * @param login the front end under this user's own role, or null for one who may do anything
 */
public record Account(String name, @Nullable Server login) {
    /** The owner of names when PDUSER names nobody. It stands for the login in the cluster's description. */
    public static final String ADMINISTRATOR = "PARALOAD";

    public boolean mayActAs(String owner) {
        return login == null || name.equals(owner);
    }

    public void requireToActAs(String owner, String action) throws AccessDenied {
        if (!mayActAs(owner)) {
            throw new AccessDenied(name + " may not " + action + "; only "
                    + (owner.equals(ADMINISTRATOR) ? "" : owner + " or ") + ADMINISTRATOR + " may");
        }
    }
}
