//go:build unix

package pcsc

// Text is UTF-8.
type char = byte

const (
	textSuffix = ""
	maxATRSize = 33
)

func encodeText(s string) []char { return []char(s) }

func decodeText(text []char) string { return string(text) }
