// Package sqlitefile opens a SQLite database by its path.
package sqlitefile

import (
	"database/sql"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	_ "modernc.org/sqlite" // the driver

	"github.com/tkpers/tkpers/internal/sys/durable"
)

// creating keeps this process from locking a file that it is about to close, which would end that lock.
var creating sync.Mutex

// Create makes an empty database, unless there is a file. SQLite would withhold the
// right to write from the group, whatever the umask. It gives a journal the mode of its database.
func Create(path string) error {
	creating.Lock()
	defer creating.Unlock()
	f, err := durable.Open(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, durable.Public)
	if errors.Is(err, fs.ErrExist) {
		return nil
	}
	if err != nil {
		return err
	}
	return f.Close()
}

// Open takes the driver's options as a URL's query. The path may hold any
// character, also those that mean something in a URL.
func Open(path, options string) (*sql.DB, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/"), RawQuery: options}
	return sql.Open("sqlite", address.String())
}
