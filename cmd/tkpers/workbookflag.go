package main

import (
	"errors"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
)

// checkWorkbookFlag refuses an --output, if one is given, that cannot become a new workbook.
func checkWorkbookFlag(cmd *cobra.Command, path string) error {
	if cmd.Flags().Changed("output") && !strings.EqualFold(filepath.Ext(path), ".xlsx") {
		return report.Usagef("--output names a workbook, which ends in .xlsx; --format prints JSON or CSV")
	}
	if _, err := os.Lstat(path); err == nil {
		return errors.New(path + " already exists, and is never replaced: choose another name")
	}
	return nil
}
