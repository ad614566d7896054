package pcscd

import (
	_ "embed"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/tkpers/tkpers/internal/sys/dylib"
	"github.com/tkpers/tkpers/internal/testenv"
	"github.com/tkpers/tkpers/writer/pcsc"
)

//go:embed testdata/desk.c
var deskSource []byte

// Readers that Windows lists on a laptop, and that always hold a card.
const (
	WindowsHello = "Windows Hello for Business 1"
	WindowsUICC  = "Microsoft UICC ISO Reader 5d2a8b3c 0"
	WindowsTPM   = "Microsoft Virtual Smart Card 0"
)

// SecurityKey is a reader with a card of its own, whose name does not tell so.
const SecurityKey = "Security key 0"

// Codes with which a reader fails in the transport.
const (
	NotTransacted = 0x80100016 // SCARD_E_NOT_TRANSACTED
	GenFailure    = 0x1F       // ERROR_GEN_FAILURE of Win32
)

// A Desk gives pcsc-lite the habits of other systems and of real readers. It is
// a library that stands in for libpcsclite, in the test and in the programs that
// the test starts. It begins with no habit. Its methods take effect at once, and
// any goroutine may call them.
type Desk struct {
	*Daemon

	dir string

	mu                 sync.Mutex
	foreign, unplugged []string
	idle, elapsed      time.Duration
	uncounted          bool
	extended           ExtendedFault
	broken             uint32
}

// An ExtendedFault is what a reader does with a command of extended length.
// With the zero value, it passes the command on.
type ExtendedFault struct {
	// Code is what SCardTransmit returns.
	Code uint32
	// BySize spares a command of at most 261 bytes, as the CCID driver does.
	BySize bool
	// Arrives lets the card carry out the command, so that only the answer is lost.
	Arrives bool
	// Resets makes the driver reset the card afterwards.
	Resets bool
}

// RunAtDesk is [Run] with a [Desk] between the programs and the daemon.
func RunAtDesk(t *testing.T, test func(t *testing.T, d *Desk)) {
	t.Helper()
	inNamespaces(t, func() {
		d := &Desk{Daemon: newDaemon(t), dir: t.TempDir()}
		d.change(func() {})
		d.install()
		d.Start()
		test(t, d)
	})
}

// install builds the library and loads it, after which the system gives it to
// whoever asks for the real one's name.
func (d *Desk) install() {
	t := d.t
	t.Helper()
	if _, err := os.Stat("/usr/include/PCSC/winscard.h"); err != nil {
		testenv.Missing(t, "libpcsclite-dev is not installed")
	}
	system := strings.TrimSpace(string(testenv.Run(t, nil, "gcc", "-print-file-name="+pcsc.LibraryName)))
	path := filepath.Join(d.dir, pcsc.LibraryName)
	testenv.Run(t, deskSource, "gcc", "-shared", "-fPIC", "-Wall", "-Werror", "-I/usr/include/PCSC", "-Wl,-soname,"+pcsc.LibraryName,
		fmt.Sprintf("-DFOLDER=%q", d.dir), fmt.Sprintf("-DREAL=%q", system), "-o", path, "-x", "c", "-")
	if err := dylib.Load(path); err != nil {
		t.Fatal(err)
	}
	// The process runs this test alone, and t.Setenv would refuse a parallel one.
	if err := os.Setenv("LD_LIBRARY_PATH", d.dir); err != nil {
		t.Fatal(err)
	}
}

// AddForeign adds readers, at most eight, that always hold a card that is not an
// eGK. They are listed before the daemon's.
func (d *Desk) AddForeign(names ...string) {
	d.change(func() { d.foreign = append(d.foreign, names...) })
}

// Unplug makes the named reader vanish. A card stays in it, but
// [Reader.Insert] and its pull work only while the reader is plugged in.
func (d *Desk) Unplug(name string) { d.change(func() { d.unplugged = append(d.unplugged, name) }) }

// Plug undoes [Desk.Unplug].
func (d *Desk) Plug(name string) {
	d.change(func() { d.unplugged = slices.DeleteFunc(d.unplugged, func(n string) bool { return n == name }) })
}

// ResetWhenIdle resets a card that gets no call for longer than limit in a
// transaction. Windows does so after five seconds.
func (d *Desk) ResetWhenIdle(limit time.Duration) { d.change(func() { d.idle = limit }) }

// Elapse advances the clock of [Desk.ResetWhenIdle], so that a test need not sleep.
func (d *Desk) Elapse(span time.Duration) { d.change(func() { d.elapsed += span }) }

// StopCounting keeps each reader's count of card events at zero, as macOS was reported to.
func (d *Desk) StopCounting() { d.change(func() { d.uncounted = true }) }

// FailExtended sets what the daemon's readers do with a command of extended length.
func (d *Desk) FailExtended(fault ExtendedFault) { d.change(func() { d.extended = fault }) }

// FailAll makes every command fail with the code. Zero mends the readers.
func (d *Desk) FailAll(code uint32) { d.change(func() { d.broken = code }) }

// Sent returns the commands that the named reader was given so far, with those that failed.
func (d *Desk) Sent(reader string) [][]byte {
	log, err := os.ReadFile(filepath.Join(d.dir, "log"))
	if err != nil && !os.IsNotExist(err) {
		d.t.Error(err)
	}
	var commands [][]byte
	for line := range strings.Lines(string(log)) {
		text, found := strings.CutPrefix(line, reader+"\t")
		if !found {
			continue
		}
		command, err := hex.DecodeString(strings.TrimSpace(text))
		if err != nil {
			d.t.Error(err)
		}
		commands = append(commands, command)
	}
	return commands
}

// change applies an edit to the settings, and replaces the library's file in one step.
func (d *Desk) change(edit func()) {
	d.mu.Lock()
	defer d.mu.Unlock()
	edit()
	var text strings.Builder
	for _, name := range d.foreign {
		fmt.Fprintln(&text, "foreign", name)
	}
	for _, name := range d.unplugged {
		fmt.Fprintln(&text, "unplugged", name)
	}
	fmt.Fprintln(&text, "idle", d.idle.Milliseconds())
	fmt.Fprintln(&text, "clock", d.elapsed.Milliseconds())
	fmt.Fprintln(&text, "extended-code", d.extended.Code)
	fmt.Fprintln(&text, "broken-code", d.broken)
	for key, set := range map[string]bool{"uncounted": d.uncounted, "extended-by-size": d.extended.BySize, "extended-arrives": d.extended.Arrives, "extended-resets": d.extended.Resets} {
		if set {
			fmt.Fprintln(&text, key, 1)
		}
	}
	path := filepath.Join(d.dir, "settings")
	err := os.WriteFile(path+".new", []byte(text.String()), 0o600)
	if err == nil {
		err = os.Rename(path+".new", path)
	}
	if err != nil {
		d.t.Error(err)
	}
}
