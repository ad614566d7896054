-- A batch that was built, or a delivery that was added.
CREATE TABLE batches (
	id           INTEGER PRIMARY KEY AUTOINCREMENT,
	name         TEXT NOT NULL,              -- its path, seen from the register's folder
	digest       TEXT NOT NULL,              -- SHA-256 of its cards.jsonl; empty for a table
	registered   TEXT NOT NULL DEFAULT (strftime('%Y-%m-%dT%H:%M:%SZ')),
	replaceable  INTEGER NOT NULL DEFAULT 0, -- no build has yet missed it in its folder
	first_serial INTEGER,
	staged       TEXT NOT NULL DEFAULT '',   -- its hidden folder, until it is in place
	successor    INTEGER                     -- the batch that is taking its place
);

-- The digests of the batches that were released.
CREATE TABLE released (digest TEXT PRIMARY KEY) WITHOUT ROWID;

-- A card has a row for each batch that holds it.
CREATE TABLE cards (
	iccsn    TEXT NOT NULL,
	kvnr     TEXT NOT NULL,
	category TEXT NOT NULL,
	batch    INTEGER NOT NULL REFERENCES batches,
	position INTEGER NOT NULL,
	PRIMARY KEY (batch, position),
	UNIQUE (iccsn, batch),
	UNIQUE (kvnr, batch)
) WITHOUT ROWID;

-- An ICCSN has one KVNR, and a KVNR one ICCSN. Only the batch that is being
-- replaced may disagree with its successor.
CREATE TRIGGER one_partner BEFORE INSERT ON cards
WHEN EXISTS (
	SELECT 1 FROM cards JOIN batches ON id = batch
	WHERE iccsn = NEW.iccsn AND kvnr <> NEW.kvnr AND successor IS NOT NEW.batch
) OR EXISTS (
	SELECT 1 FROM cards JOIN batches ON id = batch
	WHERE kvnr = NEW.kvnr AND iccsn <> NEW.iccsn AND successor IS NOT NEW.batch
)
BEGIN
	SELECT RAISE(ABORT, 'a number is registered with another partner');
END;
