package sim

import (
	"bufio"
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
	"github.com/tkpers/tkpers/writer/apdu"
)

const (
	// A command has a header, and at most an extended Lc, 65535 bytes and an extended Le (ISO 7816-3, 12.1).
	minCommand, maxCommand = 4, 4 + 3 + 0xFFFF + 2
	// maxLine is room for the longest command in hexadecimal, with a space after each byte.
	maxLine = 256 << 10
)

// ParseCommand reads a command APDU in hexadecimal of either case, with any
// white space. The error does not quote the text, which may hold a PIN.
func ParseCommand(text string) ([]byte, error) {
	command, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	switch {
	case err != nil:
		return nil, report.Errorf("the command is not whole bytes in hexadecimal")
	case len(command) < minCommand:
		return nil, report.Errorf("the command is shorter than the four bytes of a header")
	case len(command) > maxCommand:
		return nil, errLongCommand
	}
	return command, nil
}

var errLongCommand = report.Errorf("the command is longer than any APDU")

// Pipe lets the card answer each line of commands with one line in answers, as
// gematik's "kartos pipe" does. A line that is not a command gets a warning and
// no answer. The end of the commands, or of ctx, is not an error.
func Pipe(ctx context.Context, o Options, commands io.Reader, answers io.Writer, ui report.UI) error {
	if o.ATR != nil {
		return report.Usagef("a pipe carries no ATR: leave out %s", option.ATR)
	}
	chip, err := Make(o, ui)
	if err != nil {
		return err
	}
	return pipe(ctx, chip, commands, answers, ui)
}

func pipe(ctx context.Context, card apdu.Transport, commands io.Reader, answers io.Writer, ui report.UI) error {
	lines := bufio.NewReaderSize(commands, maxLine)
	for number := 1; ; number++ {
		line, err := awaitLine(ctx, lines)
		var command []byte
		switch {
		case errors.Is(err, io.EOF), errors.Is(err, context.Canceled):
			return nil
		case errors.Is(err, errLongCommand):
		case err != nil:
			return err
		case line == "":
			continue
		default:
			command, err = ParseCommand(line)
		}
		if err != nil {
			ui.Warn(report.Msg("line %d gets no answer: %w", number, err))
			continue
		}
		answer, err := card.Transmit(command)
		if err != nil {
			return err
		}
		if _, err := fmt.Fprintf(answers, "%X\n", answer); err != nil {
			return err
		}
	}
}

// awaitLine is readLine that gives up when ctx ends. The read itself cannot be
// stopped, so lines must not be used after that.
func awaitLine(ctx context.Context, lines *bufio.Reader) (string, error) {
	type result struct {
		line string
		err  error
	}
	read := make(chan result, 1)
	go func() {
		line, err := readLine(lines)
		read <- result{line, err}
	}()
	select {
	case r := <-read:
		return r.line, r.err
	case <-ctx.Done():
		return "", ctx.Err()
	}
}

// byteOrderMark is what PowerShell may send before the first line.
const byteOrderMark = "\uFEFF"

// readLine returns the next line without the space around it. The last one needs
// no line end. One that exceeds the reader's buffer is skipped, and gives errLongCommand.
func readLine(lines *bufio.Reader) (string, error) {
	line, err := lines.ReadSlice('\n')
	tooLong := errors.Is(err, bufio.ErrBufferFull)
	for errors.Is(err, bufio.ErrBufferFull) {
		_, err = lines.ReadSlice('\n')
	}
	switch {
	case err != nil && (len(line) == 0 || !errors.Is(err, io.EOF)):
		return "", err
	case tooLong:
		return "", errLongCommand
	}
	return string(bytes.TrimSpace(bytes.TrimPrefix(line, []byte(byteOrderMark)))), nil
}
