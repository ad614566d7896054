package main

import (
	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/sheet"
	"github.com/tkpers/tkpers/internal/sheet/table"
)

// encodingFlag adds --encoding to a command that reads a table.
func encodingFlag(cmd *cobra.Command, e *sheet.Encoding) {
	cmd.Flags().TextVar(e, "encoding", *e, "the `NAME` of a CSV file's encoding: "+sheet.EncodingNames())
}

// list is a table that a command reads, as its flags describe it.
type list table.Source

// fromFlag adds --from and --encoding to a command that takes a list of numbers.
func fromFlag(cmd *cobra.Command, noun string) *list {
	var l list
	cmd.Flags().StringVar(&l.Path, "from", "", "read one "+noun+" a row from a text, CSV or xlsx `FILE`; - is standard input")
	encodingFlag(cmd, &l.Encoding)
	return &l
}

// source connects the list to a command's standard input and error.
func (l list) source(cmd *cobra.Command) table.Source {
	l.Stdin = cmd.InOrStdin()
	l.Warn = terminalUI(cmd).OnWarning
	return table.Source(l)
}
