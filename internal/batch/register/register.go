// Package register keeps the ICCSNs and KVNRs that an issuer has given out, so
// that each stays unique over all its batches (gemSpec_TK_FD, Card-G2-A_3572).
//
// The register notes which batches hold each card. A number is taken while any
// batch holds it, apart from the batch that a build is about to replace.
package register

import (
	"context"
	"database/sql"
	"errors"
	"io/fs"
	"os"

	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/report"
)

// Advice that each front end gives in its own words.
const (
	MakeFirst = "the first build or added delivery makes it"
	SeeList   = "the list of its cards shows what it holds"
)

// Card is a pair of numbers, and the test category that it was made for.
type Card struct {
	ICCSN    string `json:"iccsn"`
	KVNR     string `json:"kvnr"`
	Category string `json:"category"`
}

// Register is a register file within one transaction, for one goroutine. The
// zero value is an empty register that can only be read.
type Register struct {
	// path is as the user gave it, and file is absolute and free of links.
	path, file string
	db         *sql.DB
	conn       *sql.Conn
	prepared   map[string]*sql.Stmt
	folder     folder

	format int
	// successions are by ICCSN. They leave out those of the unplaced follow-up batches.
	successions map[string]Succession
	unplaced    []holder
	// replacing are those that the next commit enters.
	replacing []batch.Replacement
}

// Exists reports whether there is anything at path.
func Exists(path string) bool {
	_, err := os.Stat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

// Read opens a register to see what a build into dir would find; dir may be
// empty. It neither creates nor changes the file: a missing one has no numbers.
func Read(ctx context.Context, path, dir string) (*Register, error) {
	if !Exists(path) {
		return &Register{}, nil
	}
	return open(ctx, path, dir, false)
}

// Lock opens or creates a register for a build into dir. It waits for other
// writers, and keeps them out until [Register.Close].
func Lock(ctx context.Context, path, dir string) (*Register, error) {
	return open(ctx, path, dir, true)
}

func open(ctx context.Context, path, dir string, write bool) (*Register, error) {
	r := &Register{path: path, file: batch.RealPath(path), prepared: map[string]*sql.Stmt{}}
	var err error
	if dir != "" {
		if r.folder, err = r.locate(dir); err != nil {
			return nil, r.named(err)
		}
	}
	if err = r.connect(ctx, write); err == nil {
		err = r.readSuccessions(ctx, write)
	}
	if err == nil && dir != "" {
		err = r.findOwn()
	}
	if err != nil {
		return nil, errors.Join(r.named(err), r.Close())
	}
	return r, nil
}

// Close gives up the lock, and whatever is not committed.
func (r *Register) Close() error {
	var err error
	for _, statement := range r.prepared {
		err = errors.Join(err, statement.Close())
	}
	if r.conn != nil {
		err = errors.Join(err, r.conn.Close())
	}
	if r.db != nil {
		err = errors.Join(err, r.db.Close())
	}
	r.prepared, r.conn, r.db = nil, nil, nil
	return r.named(err)
}

// FromBatch returns the register's path as seen from the folder of the build.
func (r *Register) FromBatch() string { return batch.PathFrom(r.folder.dir, r.file) }

// named puts the register's name before an error.
func (r *Register) named(err error) error {
	if err == nil {
		return nil
	}
	if isDenied(err) {
		err = report.Msg("this user may not read or change it").Advise("have its owner give you the right to write to the file and to its folder")
	}
	return report.Errorf("register %s: %w", r.path, err)
}
