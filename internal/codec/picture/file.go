package picture

import (
	"os"

	"github.com/tkpers/tkpers/internal/report"
)

// ReadFile reads a picture's file, unless it is no plain file or larger than [MaxFileSize].
func ReadFile(path string) ([]byte, error) {
	switch info, err := os.Stat(path); {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, report.Errorf("%s is not a plain file", path)
	case info.Size() > MaxFileSize:
		return nil, report.Errorf("%s is larger than %d MiB: scale the picture down", path, MaxFileSize>>20)
	}
	return os.ReadFile(path)
}
