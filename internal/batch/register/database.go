package register

import (
	"context"
	"database/sql"
	_ "embed" // for the schema
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"modernc.org/sqlite"
	codes "modernc.org/sqlite/lib"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/internal/sys/sqlitefile"
)

const (
	// Format is the newest version of the file, its user_version. A register keeps
	// firstFormat, which older programs read, until a card is replaced.
	Format      = 2
	firstFormat = 1
	// applicationID is "tkpr". It tells a register from other SQLite files.
	applicationID = 0x746B7072
	// smallestFile is the size of SQLite's smallest page. It would take a file of
	// one byte for an empty one, and write over it.
	smallestFile = 512
	// patience is how long to wait for another process. SQLite's own wait cannot
	// be interrupted, so that is short and repeated.
	patience = 15 * time.Minute
	pragmas  = "_pragma=busy_timeout(200)"
)

//go:embed schema.sql
var schema string

var errForeign error = report.Msg("the file is not a register of tkpers").Advise("name another one")

// connect begins the transaction.
func (r *Register) connect(ctx context.Context, write bool) (err error) {
	if info, err := os.Stat(r.file); err == nil && (info.IsDir() || info.Size() > 0 && info.Size() < smallestFile) {
		return errForeign
	}
	if dir := filepath.Dir(r.file); !Exists(dir) {
		return report.Errorf("there is no folder %s", dir)
	}
	// A reader too needs the right to write, to roll back what a killed build left.
	options, begin := "&mode=rw&_pragma=query_only(1)", "BEGIN"
	if write {
		options, begin = "&mode=rw", "BEGIN IMMEDIATE"
		if err := sqlitefile.Create(r.file); err != nil {
			return err
		}
	}
	if r.db, err = sqlitefile.Open(r.file, pragmas+options); err != nil {
		return err
	}
	if r.conn, err = r.db.Conn(ctx); err != nil {
		return err
	}
	// EXTRA is FULL, and also syncs the folder when a commit removes the journal.
	for _, statement := range []string{"PRAGMA synchronous = EXTRA", begin} {
		if err := r.wait(ctx, statement); err != nil {
			return err
		}
	}
	switch blank, err := r.checkStamp(ctx); {
	case err != nil || !blank:
		return err
	case write:
		return r.create(ctx)
	}
	return r.Close()
}

// checkStamp refuses a foreign or newer file, and reports whether it is blank.
func (r *Register) checkStamp(ctx context.Context) (blank bool, err error) {
	var id, version, objects int
	err = whileBusy(ctx, func() error {
		return r.row(`SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
			FROM pragma_application_id, pragma_user_version`).Scan(&id, &version, &objects)
	})
	switch {
	case err != nil:
		return false, err
	case id == 0 && version == 0 && objects == 0:
		return true, nil
	case id != applicationID || version < 1:
		return false, errForeign
	}
	r.format = version
	return false, report.CheckFormat(filepath.Base(r.path), version, Format)
}

// create stamps a blank file for good, and begins the transaction again.
func (r *Register) create(ctx context.Context) error {
	stamp := fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d;", applicationID, firstFormat)
	if err := r.exec(stamp + schema); err != nil {
		return err
	}
	if err := r.wait(ctx, "COMMIT"); err != nil {
		return err
	}
	return r.wait(ctx, "BEGIN IMMEDIATE")
}

// wait runs a statement that needs a lock.
func (r *Register) wait(ctx context.Context, statement string) error {
	return whileBusy(ctx, func() error { return r.exec(statement) })
}

// whileBusy tries again while another process has the lock.
func whileBusy(ctx context.Context, try func() error) error {
	for deadline := time.Now().Add(patience); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if err := ctx.Err(); err != nil {
			return err
		}
		switch err := try(); codeOf(err) {
		case codes.SQLITE_BUSY:
		case codes.SQLITE_NOTADB:
			return errForeign
		default:
			return err
		}
	}
	return report.Msg("another program has kept the file locked for %v", patience).Advise("try again when it has ended")
}

// isDenied reports whether SQLite may not use the file, or make its journal beside it.
func isDenied(err error) bool {
	code := codeOf(err)
	return code == codes.SQLITE_READONLY || code == codes.SQLITE_CANTOPEN || code == codes.SQLITE_PERM
}

// codeOf returns the primary result code of an error from SQLite, or zero.
func codeOf(err error) int {
	if e, ok := errors.AsType[*sqlite.Error](err); ok {
		return e.Code() & 0xFF
	}
	return 0
}

// Statements that hold their lock already are short, and so run without a context.

func (r *Register) exec(statement string, args ...any) error {
	if statement == "COMMIT" {
		if err := durable.BeforeStep(); err != nil {
			return err
		}
	}
	_, err := r.conn.ExecContext(context.Background(), statement, args...)
	return err
}

func (r *Register) row(query string, args ...any) *sql.Row {
	return r.conn.QueryRowContext(context.Background(), query, args...)
}

// prepare compiles a statement once.
func (r *Register) prepare(text string) (*sql.Stmt, error) {
	if statement, ok := r.prepared[text]; ok {
		return statement, nil
	}
	statement, err := r.conn.PrepareContext(context.Background(), text)
	if err == nil {
		r.prepared[text] = statement
	}
	return statement, err
}

// all returns the rows of a query; fields gives the places of a row's columns.
// A blank register has no rows.
func all[T any](r *Register, fields func(*T) []any, query string, args ...any) ([]T, error) {
	if r.conn == nil {
		return nil, nil
	}
	statement, err := r.prepare(query)
	if err != nil {
		return nil, err
	}
	rows, err := statement.Query(args...)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var values []T
	for rows.Next() {
		var value T
		if err := rows.Scan(fields(&value)...); err != nil {
			return nil, err
		}
		values = append(values, value)
	}
	return values, rows.Err()
}

// single is the fields of a query with one column.
func single[T string | int64](value *T) []any { return []any{value} }
