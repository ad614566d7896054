package register

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	for name, c := range map[string]struct{ text, sql, want string }{
		"byte":    {text: "x", want: "not a register"},
		"text":    {text: strings.Repeat("ICCSN;KVNR\n", 100), want: "not a register"},
		"foreign": {sql: "CREATE TABLE cards (x)", want: "not a register"},
		"newer":   {sql: fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = 3", applicationID), want: "has format 3"},
	} {
		path := filepath.Join(t.TempDir(), name)
		err := os.WriteFile(path, []byte(c.text), 0o600)
		if c.sql != "" {
			db := must(sql.Open("sqlite", path))
			must(db.Exec(c.sql))
			err = errors.Join(err, db.Close())
		}
		if err != nil {
			t.Fatal(err)
		}
		before := must(os.ReadFile(path))
		for _, open := range []func(context.Context, string, string) (*Register, error){Read, Lock} {
			if _, err := open(t.Context(), path, ""); !strings.Contains(fmt.Sprint(err), path+": ") || !strings.Contains(fmt.Sprint(err), c.want) {
				t.Errorf("%s: got %v", name, err)
			}
		}
		if !bytes.Equal(before, must(os.ReadFile(path))) {
			t.Errorf("%s was changed", name)
		}
	}
}

func TestTheFileItselfRefusesASecondPartner(t *testing.T) {
	name := "a #?%20 b.db"
	if runtime.GOOS == "windows" {
		name = "a #%20 b.db" // no name may have a question mark there
	}
	r := must(Lock(t.Context(), filepath.Join(t.TempDir(), name), ""))
	defer r.Close()
	err := errors.Join(r.exec("INSERT INTO batches (name, digest) VALUES ('a', ''), ('b', '')"), r.insert(1, 1, Card{ICCSN: "1", KVNR: "A"}))
	if err != nil || !Exists(r.path) {
		t.Fatal(err)
	}
	if r.insert(2, 1, Card{ICCSN: "1", KVNR: "B"}) == nil || r.insert(2, 1, Card{ICCSN: "2", KVNR: "A"}) == nil {
		t.Error("a number has two partners")
	}
}

func TestWaitingForTheLockCanBeInterrupted(t *testing.T) {
	path := filepath.Join(t.TempDir(), "r.db")
	defer must(Lock(t.Context(), path, "")).Close()
	ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
	defer cancel()
	if _, err := Lock(ctx, path, ""); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
