-- What version 2 adds on a back end. It can be run again.

-- No transaction may begin whose name, followed by ':', starts with one of these: that of an attempt or of a load.
create table if not exists _paraload.fences (
    prefix text primary key,
    written_at timestamptz not null default now()
);
