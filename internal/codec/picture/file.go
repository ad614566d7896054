package picture

import (
	"os"

	"github.com/tkpers/tkpers/internal/report"
)

// ReadFile reads a picture's file, which must be a plain file of at most [MaxFileSize].
func ReadFile(path string) ([]byte, error) {
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, report.Errorf("%s is not a plain file", path)
	case info.Size() > MaxFileSize:
		return nil, report.Msg("%s is larger than %d MiB", path, MaxFileSize>>20).Advise("scale the picture down")
	}
	return os.ReadFile(path)
}
