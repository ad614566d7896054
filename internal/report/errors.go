package report

// A UsageError refuses options that are malformed or do not go together.
type UsageError struct{ Message }

// Usagef returns a [UsageError].
func Usagef(format string, args ...any) error { return UsageError{Msg(format, args...)} }

// A NewerFormatError refuses something that a later release has stored.
type NewerFormatError struct {
	// Name is that of the file.
	Name         string
	Found, Known int
}

// CheckFormat returns a [NewerFormatError] if the format version that a file
// states is above the one that this program knows.
func CheckFormat(name string, found, known int) error {
	if found > known {
		return NewerFormatError{name, found, known}
	}
	return nil
}

// Tell names the file and both versions.
func (e NewerFormatError) Tell() Message {
	return Msg("%s has format %d, and this tkpers knows formats up to %d", e.Name, e.Found, e.Known).Advise("use a newer tkpers")
}

func (e NewerFormatError) Error() string { return e.Tell().String() }
