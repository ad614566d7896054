package reader

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"golang.org/x/term"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/writer/apdu"
)

// AskPIN prompts for a PIN by its name and reads it without echo if in is a terminal, and
// otherwise reads one line. A text that cannot be a PIN is an error, which does not quote it.
func AskPIN(ctx context.Context, in io.Reader, prompt io.Writer, name string) (string, error) {
	// Byte by byte, as the next line may be another card's PIN.
	read := func() (string, error) { return bufio.NewReader(oneByte{io.LimitReader(in, 256)}).ReadString('\n') }
	if file, ok := in.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		fd := int(file.Fd())
		state, err := term.GetState(fd)
		if err != nil {
			return "", err
		}
		// An interrupt must not leave the terminal without echo.
		defer func() { _ = term.Restore(fd, state) }()
		fmt.Fprint(prompt, name+": ")
		defer fmt.Fprintln(prompt)
		read = func() (string, error) {
			line, err := term.ReadPassword(fd)
			return string(line), err
		}
	}
	var line string
	done := make(chan error, 1)
	go func() {
		var err error
		line, err = read()
		done <- err
	}()
	select {
	case <-ctx.Done():
		return "", ctx.Err()
	case err := <-done:
		if err != nil && !errors.Is(err, io.EOF) {
			return "", report.Errorf("read the PIN: %w", err)
		}
	}
	pin := strings.TrimSpace(line)
	if pin == "" {
		return "", report.Errorf("no PIN was given: type it, or send it as a line on standard input")
	}
	if _, err := apdu.PINBlock(pin); err != nil {
		return "", report.Errorf("%w: nothing was sent to the card", err)
	}
	return pin, nil
}

type oneByte struct{ io.Reader }

func (r oneByte) Read(p []byte) (int, error) { return r.Reader.Read(p[:min(1, len(p))]) }
