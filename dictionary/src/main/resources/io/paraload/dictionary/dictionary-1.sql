-- Version 1 of the dictionary. A later version is a further script that starts from this one; this one never changes.
-- Names are HiRDB's, not PostgreSQL's. Values are spelled as DAT fields, with binary in hexadecimal.
create extension if not exists postgres_fdw;
create schema _paraload;
create schema _paraload_data;

create table _paraload.dictionary (
    version integer not null,
    encoding text not null
);

create table _paraload.rdareas (
    id serial primary key,
    name text not null unique,
    server text not null
);

create table _paraload.schemas (
    name text primary key
);

create table _paraload.tables (
    id serial primary key,
    owner text not null references _paraload.schemas,
    name text not null,
    flexible_hash boolean not null,
    fill_factor integer not null,
    -- The statement as it was given, with the clauses that have no counterpart in PostgreSQL.
    source text not null,
    unique (owner, name)
);

create table _paraload.columns (
    table_id integer not null references _paraload.tables on delete cascade,
    position integer not null,
    name text not null,
    kind text not null,
    length integer not null,
    scale integer not null,
    not_null boolean not null,
    default_kind text not null,
    default_text text,
    primary key (table_id, position)
);

-- The partition tree, numbered depth first from its root, 0. A node either splits further or lies in an RDAREA.
create table _paraload.partitions (
    table_id integer not null references _paraload.tables on delete cascade,
    number integer not null,
    parent integer,
    bound_kind text,
    bound_values text[],
    strategy text,
    key_positions integer[],
    rdarea text references _paraload.rdareas (name),
    primary key (table_id, number),
    check ((strategy is null) <> (rdarea is null))
);

create table _paraload.indexes (
    id serial primary key,
    table_id integer not null references _paraload.tables on delete cascade,
    owner text not null,
    -- Null for a primary key.
    name text,
    is_unique boolean not null,
    positions integer[] not null,
    descending boolean[] not null,
    source text not null,
    unique (owner, name)
);

create table _paraload.loads (
    id uuid primary key,
    number serial not null,
    owner text not null,
    table_name text not null,
    servers text[] not null,
    state text not null,
    started_at timestamptz not null default now(),
    ended_at timestamptz,
    rows_loaded bigint,
    rows_rejected bigint
);
create index on _paraload.loads (number) where ended_at is null;

-- For people: where each part of a table lies. "relation" is its name on its back end.
create view _paraload.placement as
select t.owner, t.name as table_name, p.rdarea, r.server,
       format('_paraload_data.t%s_p%s', t.id, p.number) as relation
from _paraload.tables t
join _paraload.partitions p on p.table_id = t.id
join _paraload.rdareas r on r.name = p.rdarea;
