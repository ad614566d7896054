-- What format 2 adds. A register gets it with its first replaced card.

-- A card that was replaced. Both cards keep their rows in cards for good.
CREATE TABLE successions (
	iccsn          TEXT PRIMARY KEY,
	kvnr           TEXT NOT NULL,
	why            TEXT NOT NULL,
	successor      TEXT NOT NULL UNIQUE,
	successor_kvnr TEXT NOT NULL,
	batch          INTEGER NOT NULL REFERENCES batches -- the follow-up batch
) WITHOUT ROWID;

-- As before, but the cards of a succession may share a KVNR.
DROP TRIGGER one_partner;
CREATE TRIGGER one_partner BEFORE INSERT ON cards
WHEN EXISTS (
	SELECT 1 FROM cards JOIN batches ON id = batch
	WHERE iccsn = NEW.iccsn AND kvnr <> NEW.kvnr AND successor IS NOT NEW.batch
) OR EXISTS (
	SELECT 1 FROM cards JOIN batches ON id = batch
	WHERE kvnr = NEW.kvnr AND iccsn <> NEW.iccsn AND successor IS NOT NEW.batch
) AND NOT EXISTS (
	SELECT 1 FROM successions
	WHERE iccsn = NEW.iccsn AND kvnr = NEW.kvnr OR successor = NEW.iccsn AND successor_kvnr = NEW.kvnr
)
BEGIN
	SELECT RAISE(ABORT, 'a number is registered with another partner');
END;

PRAGMA user_version = 2;
