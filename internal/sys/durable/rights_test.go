package durable_test

import (
	"errors"
	"os"
	"path/filepath"
	"testing"

	"github.com/tkpers/tkpers/internal/sys/durable"
	"github.com/tkpers/tkpers/internal/testenv"
)

func TestSecretsAreForTheirOwnerAlone(t *testing.T) {
	keys := []byte("keys")
	for name, create := range map[string]func(path string) error{
		"written": func(path string) error { return durable.WriteFile(path, keys, durable.Secret) },
		"new":     func(path string) error { return durable.Rewrite(path, keys, durable.Secret) },
		"folder":  func(path string) error { return durable.Mkdir(path, durable.SecretFolder) },
		"protected": func(path string) error {
			return errors.Join(os.WriteFile(path, keys, durable.Public), durable.MakeSecret(path))
		},
		"rewritten": func(path string) error {
			return errors.Join(durable.WriteFile(path, keys, durable.Secret), durable.Rewrite(path, keys, durable.Public))
		},
		"still empty and open": func(path string) error {
			f, err := durable.Open(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND, durable.Secret)
			t.Cleanup(func() { _ = f.Close() })
			return err
		},
		"folder that a stage replaces": func(path string) error {
			errOld := durable.Mkdir(path, durable.SecretFolder)
			stage, err := durable.NewStage(path)
			if err != nil {
				return err
			}
			return errors.Join(errOld, stage.Commit())
		},
	} {
		path := filepath.Join(t.TempDir(), name)
		if err := create(path); err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		testenv.CheckOwnerAlone(t, path)
	}
}

func TestAnOrdinaryFileIsLikeAnyOther(t *testing.T) {
	ours, other := filepath.Join(t.TempDir(), "ours"), filepath.Join(t.TempDir(), "other")
	if err := errors.Join(durable.WriteFile(ours, nil, durable.Public), os.WriteFile(other, nil, 0o666)); err != nil {
		t.Fatal(err)
	}
	_, got := testenv.OwnerAlone(t, ours)
	if _, want := testenv.OwnerAlone(t, other); got != want {
		t.Errorf("got the rights %s, want %s", got, want)
	}
}
