package pcscd

import (
	"bytes"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/writer/pcsc"
)

// A Daemon is the test's own pcscd. Its methods and those of its readers end
// the test when they fail, so call them from the test's goroutine.
type Daemon struct {
	Readers [2]*Reader

	t   *testing.T
	cmd *exec.Cmd // nil while stopped
}

func newDaemon(t *testing.T) *Daemon {
	d := &Daemon{t: t, Readers: [2]*Reader{
		{t: t, Name: "Virtual PCD 00 00", Addr: "127.0.0.1:35963"},
		{t: t, Name: "Virtual PCD 00 01", Addr: "127.0.0.1:35964"},
	}}
	t.Cleanup(d.Stop)
	return d
}

// Start starts the daemon anew, and waits until it has both readers.
func (d *Daemon) Start() {
	d.t.Helper()
	d.start(vpcdConfig)
	await(d.t, "both readers", func(readers []pcsc.Reader) bool { return len(readers) == len(d.Readers) })
}

// StartWithoutReaders starts the daemon anew with no reader, and waits until it answers.
func (d *Daemon) StartWithoutReaders() {
	d.t.Helper()
	d.start(d.t.TempDir())
	await(d.t, "no reader", func(readers []pcsc.Reader) bool { return len(readers) == 0 })
}

// Stop ends the daemon if it runs.
func (d *Daemon) Stop() {
	d.t.Helper()
	if d.cmd == nil {
		return
	}
	// Asked to stop, pcscd takes over a second. Killed, it leaves its files.
	err := d.cmd.Process.Kill()
	_ = d.cmd.Wait() // reports the kill
	d.cmd = nil
	for _, name := range []string{"pcscd.comm", "pcscd.pid"} {
		err = errors.Join(err, os.RemoveAll(filepath.Join(socketDir, name)))
	}
	if err != nil {
		d.t.Fatal(err)
	}
}

func (d *Daemon) start(config string) {
	d.t.Helper()
	d.Stop()
	path := program(d.t, "pcscd")
	args := []string{"--foreground", "--config", config}
	// A pcscd that is built with polkit would ask the system's bus about each client.
	if option := "--disable-polkit"; bytes.Contains(testenv.Run(d.t, nil, path, "--help"), []byte(option)) {
		args = append(args, option)
	}
	cmd := exec.Command(path, args...)
	cmd.Stdout, cmd.Stderr = os.Stderr, os.Stderr
	if err := cmd.Start(); err != nil {
		d.t.Fatal(err)
	}
	d.cmd = cmd
}

// await waits until the daemon answers with readers that satisfy done.
func await(t *testing.T, what string, done func([]pcsc.Reader) bool) {
	t.Helper()
	deadline := time.Now().Add(30 * time.Second)
	for {
		readers, err := list()
		switch {
		case errors.Is(err, pcsc.ErrNoLibrary):
			testenv.Missing(t, err.Error())
		case (err == nil || errors.Is(err, pcsc.ErrNoReader)) && done(readers):
			return
		case time.Now().After(deadline):
			t.Fatalf("waited in vain for %s; pcscd has %+v, error %v", what, readers, err)
		}
		time.Sleep(10 * time.Millisecond)
	}
}

func list() ([]pcsc.Reader, error) {
	service, err := pcsc.Open()
	if err != nil {
		return nil, err
	}
	defer service.Close()
	return service.Readers()
}
