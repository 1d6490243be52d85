-- Version 1 of what a back end keeps beside its partitions. It can be run again.
create schema if not exists _paraload;
create schema if not exists _paraload_data;

-- Written in the transaction that stores the rows, so the same task cannot commit twice.
create table if not exists _paraload.receipts (
    load_id uuid not null,
    rdarea text not null,
    attempt integer not null,
    row_count bigint not null,
    written_at timestamptz not null default now(),
    primary key (load_id, rdarea)
);

-- A file that a worker writes pages to. The row is committed before the first write, and deleted by the load's own
-- transaction, so one that outlives its transaction names a file that a crash may have left behind.
create table if not exists _paraload.direct_files (
    xid xid8 not null,
    tablespace oid not null,
    filenode oid not null,
    path text not null,
    primary key (xid, path)
);
