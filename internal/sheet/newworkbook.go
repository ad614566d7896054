package sheet

import (
	"os"
	"path/filepath"
	"strings"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/report/option"
)

// CheckNewWorkbook refuses an output that cannot become a new workbook. It accepts the empty path.
func CheckNewWorkbook(path string) error {
	if path != "" && !strings.EqualFold(filepath.Ext(path), ".xlsx") {
		return report.Usagef("%s names a workbook, which ends in .xlsx; %s gives JSON or CSV", option.Output, option.Format)
	}
	if _, err := os.Lstat(path); err == nil {
		return report.Msg("%s already exists, and is never replaced", path).Advise("choose another name")
	}
	return nil
}
