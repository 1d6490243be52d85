-- From version 2 of the dictionary to version 3.

-- Of a repetition column; 0 for any other.
alter table _paraload.columns add max_elements integer not null default 0;

alter table _paraload.indexes add is_cluster boolean not null default false;

-- Set before a load drops indexes without building them again, and cleared once all of them are there.
alter table _paraload.tables add indexes_pending boolean not null default false;

-- Each is a PostgreSQL sequence of the same name, on the front end.
create table _paraload.sequences (
    owner text not null references _paraload.schemas,
    name text not null,
    is_public boolean not null,
    source text not null,
    primary key (owner, name)
);

-- How far a load with synchronization points has come. The proposed point holds if the load that it names commits.
create table _paraload.jobs (
    table_id integer primary key references _paraload.tables on delete cascade,
    name text not null,
    lines bigint not null default 0,
    digest text not null default '',
    proposed_by uuid,
    -- Null for the end of the input.
    proposed_lines bigint,
    proposed_digest text
);

update _paraload.dictionary set version = 3;
