package pki

import (
	"context"
	"database/sql"
	"fmt"
	"math/big"
	"time"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/sqlitefile"
)

const ledgerFile = "issued.sqlite"

// A serial number is unique in the whole PKI, and so under each of its CAs.
const ledgerSchema = `
CREATE TABLE certificate (
	serial  TEXT PRIMARY KEY,
	iccsn   TEXT NOT NULL,
	name    TEXT NOT NULL,
	der     BLOB NOT NULL,
	revoked INTEGER
);
CREATE INDEX by_card ON certificate (iccsn)`

// ErrNotIssued means that the PKI has no certificate of some card or serial number.
var ErrNotIssued = report.Errorf("has issued no certificate")

// Entry is an X.509 certificate that the PKI has issued.
type Entry struct {
	// Serial is in upper-case hex, as openssl prints it.
	Serial string
	// ICCSN is empty for a certificate that does not belong to a card.
	ICCSN string
	// Name is that of the certificate's file, on the card or in the PKI.
	Name string
	DER  []byte
	// Revoked is zero for a certificate that is good.
	Revoked time.Time
}

func serialText(serial *big.Int) string { return fmt.Sprintf("%X", serial.Bytes()) }

// inLedger runs use in a transaction, which is on the disk when it returns. It
// keeps nothing open, so each call sees what other processes have done.
func (p *PKI) inLedger(ctx context.Context, use func(*sql.Tx) error) error {
	db, err := sqlitefile.Open(p.path(ledgerFile), "mode=rw&_pragma=busy_timeout(60000)&_pragma=synchronous(EXTRA)")
	if err != nil {
		return err
	}
	defer db.Close()
	tx, err := db.BeginTx(ctx, nil)
	if err == nil {
		defer func() { _ = tx.Rollback() }() // it does nothing after a commit
		err = use(tx)
	}
	if err == nil {
		err = tx.Commit()
	}
	if err != nil {
		return report.Errorf("%s: %w", p.path(ledgerFile), err)
	}
	return nil
}

// Record adds certificates to those that the responder knows: all or none.
func (p *PKI) Record(ctx context.Context, entries []Entry) error {
	if len(entries) == 0 {
		return nil
	}
	return p.inLedger(ctx, func(tx *sql.Tx) error { return insert(ctx, tx, entries) })
}

func insert(ctx context.Context, tx *sql.Tx, entries []Entry) error {
	for _, e := range entries {
		revoked := sql.NullInt64{Int64: e.Revoked.Unix(), Valid: !e.Revoked.IsZero()}
		if _, err := tx.ExecContext(ctx, "INSERT INTO certificate VALUES (?, ?, ?, ?, ?)", e.Serial, e.ICCSN, e.Name, e.DER, revoked); err != nil {
			return err
		}
	}
	return nil
}

// A Selection picks the certificates of a card, or one by its serial number.
// The zero value picks all.
type Selection struct {
	ICCSN  string
	Serial *big.Int
}

// where returns the condition, and the value of its one parameter.
func (s Selection) where() (condition, value string) {
	switch {
	case s.Serial != nil && s.Serial.Sign() > 0:
		return "serial = ?", serialText(s.Serial)
	case s.Serial != nil:
		return "serial = ?", s.Serial.Text(16)
	case s.ICCSN != "":
		return "iccsn = ?", s.ICCSN
	}
	return "? = ''", ""
}

func (s Selection) notIssued(dir string) error {
	_, value := s.where()
	if s.Serial != nil {
		return report.Errorf("%s %w with the serial number %s", dir, ErrNotIssued, value)
	}
	return report.Errorf("%s %w for the card %s", dir, ErrNotIssued, value)
}

// Issued returns certificates in the order of their issue. If there is none,
// the error wraps [ErrNotIssued].
func (p *PKI) Issued(ctx context.Context, s Selection) (entries []Entry, err error) {
	condition, value := s.where()
	err = p.inLedger(ctx, func(tx *sql.Tx) error {
		rows, err := tx.QueryContext(ctx, "SELECT serial, iccsn, name, der, revoked FROM certificate WHERE "+condition+" ORDER BY rowid", value)
		if err != nil {
			return err
		}
		defer rows.Close()
		for rows.Next() {
			var e Entry
			var revoked sql.NullInt64
			if err := rows.Scan(&e.Serial, &e.ICCSN, &e.Name, &e.DER, &revoked); err != nil {
				return err
			}
			if revoked.Valid {
				e.Revoked = time.Unix(revoked.Int64, 0).UTC()
			}
			entries = append(entries, e)
		}
		return rows.Err()
	})
	if err == nil && len(entries) == 0 {
		err = s.notIssued(p.Dir)
	}
	return entries, err
}

// Lookup returns the certificate with a serial number as it stands now,
// whichever CA has issued it. The error for an unknown one wraps [ErrNotIssued].
func (p *PKI) Lookup(ctx context.Context, serial *big.Int) (Entry, error) {
	entries, err := p.Issued(ctx, Selection{Serial: serial})
	if err != nil {
		return Entry{}, err
	}
	return entries[0], nil
}

// Revoke revokes all the selected certificates or none, and returns how many
// were good. Those that are revoked already keep their time.
func (p *PKI) Revoke(ctx context.Context, at time.Time, selections ...Selection) (count int, err error) {
	err = p.inLedger(ctx, func(tx *sql.Tx) error {
		for _, s := range selections {
			condition, value := s.where()
			result, err := tx.ExecContext(ctx, "UPDATE certificate SET revoked = ? WHERE revoked IS NULL AND "+condition, at.Unix(), value)
			if err != nil {
				return err
			}
			changed, err := result.RowsAffected()
			if err != nil {
				return err
			}
			count += int(changed)
		}
		return nil
	})
	return count, err
}

// Totals count the cards that have certificates, and those certificates.
type Totals struct{ Cards, Certificates, Revoked int }

// Totals returns what the PKI has issued for cards.
func (p *PKI) Totals(ctx context.Context) (t Totals, err error) {
	err = p.inLedger(ctx, func(tx *sql.Tx) error {
		return tx.QueryRowContext(ctx, "SELECT count(DISTINCT iccsn), count(*), count(revoked) FROM certificate WHERE iccsn != ''").
			Scan(&t.Cards, &t.Certificates, &t.Revoked)
	})
	return t, err
}

// RevokeSerials is [PKI.Revoke] for serial numbers, such as those that [Serials] returns.
func (p *PKI) RevokeSerials(ctx context.Context, at time.Time, serials []*big.Int) (count int, err error) {
	selections := make([]Selection, len(serials))
	for i, serial := range serials {
		selections[i].Serial = serial
	}
	return p.Revoke(ctx, at, selections...)
}
