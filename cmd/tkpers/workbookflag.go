package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/internal/sheet"
)

// checkWorkbookFlag refuses an --output, if one is given, that cannot become a new workbook.
func checkWorkbookFlag(cmd *cobra.Command, path string) error {
	if cmd.Flags().Changed("output") && path == "" {
		return report.Usagef("--output names a workbook, and this name is empty")
	}
	return sheet.CheckNewWorkbook(path)
}
