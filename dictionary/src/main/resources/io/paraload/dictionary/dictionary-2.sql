-- From version 1 of the dictionary to version 2. The new columns of a load are null in the records of version 1.
alter table _paraload.loads
    add user_name text,
    add host text,
    add process_id bigint,
    -- Why it failed, or with COMMITTING and COMMITTED, why some RDAREAs were left out.
    add error text,
    -- The prepared transactions that the decision commits. Null means all that the load has.
    add transactions text[],
    -- The rest is for --resume. A load that resumes none is its own origin.
    add origin uuid,
    add table_id integer,
    -- Null once the load's receipts may be gone.
    add options text,
    add file_sizes text,
    add default_time text,
    add input_digest text;
create index on _paraload.loads (number);
create index on _paraload.loads (owner, table_name, number);

-- Those that GRANT CONNECT has made. Once there is one, every command checks who runs it.
create table _paraload.users (
    name text primary key
);

update _paraload.dictionary set version = 2;
