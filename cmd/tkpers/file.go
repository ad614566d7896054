package main

import (
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/file"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

func newFileCommand() *cobra.Command {
	return group("file", "Turn JSON into the bytes of one card file, and back",
		newFileListCommand(), newFileEncodeCommand(), newFileDecodeCommand(), newPrescriptionCommand())
}

// fileLayout is the flag that chooses among the layouts of a file.
type fileLayout struct{ name string }

func fileLayoutFlag(cmd *cobra.Command) *fileLayout {
	l := new(fileLayout)
	cmd.Flags().StringVar(&l.name, "generation", "", "use the layout of this `GENERATION`: g1, g1plus, g2 or g2.1 (default: as file list shows)")
	_ = cmd.RegisterFlagCompletionFunc("generation", // fails only for a flag that is missing
		cobra.FixedCompletions([]cobra.Completion{"g1", "g1plus", "g2", "g2.1"}, cobra.ShellCompDirectiveNoFileComp))
	return l
}

func (l *fileLayout) generation() (layout.Generation, error) {
	if l.name == "" {
		return 0, nil
	}
	g, err := layout.ParseGeneration(l.name)
	if err != nil || len(layout.Files(g)) == 0 {
		return 0, report.Usagef("--generation %s: use g1, g1plus, g2 or g2.1", l.name)
	}
	return g, nil
}

func (l *fileLayout) find(name string) (file.File, error) {
	g, err := l.generation()
	if err != nil {
		return file.File{}, err
	}
	file, err := file.Find(name, g)
	if err != nil {
		return file, report.Usagef("%w", err)
	}
	return file, nil
}

func completeFileName(_ *cobra.Command, args []string, _ string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	if len(args) == 0 {
		for _, file := range file.Files(0) {
			names = append(names, string(file.Name))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func newFileListCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List the files, each with its size and an example for file encode",
		Example: "  tkpers file list\n  tkpers file list --generation g1 --format json",
		Args:    cobra.NoArgs,
	}
	chosen, format := fileLayoutFlag(cmd), formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		g, err := chosen.generation()
		if err != nil {
			return err
		}
		return printRows(cmd, *format, file.Header(), file.List(g))
	}
	return cmd
}

func newFileEncodeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "encode EF.NAME",
		Short: "Read JSON from standard input, and write the file's bytes",
		Example: `  echo '["3.0.0","3.0.1","3.0.3"]' | tkpers file encode EF.Version --hex
  tkpers file encode EF.StatusVerordnungen --initial --hex`,
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeFileName,
	}
	chosen := fileLayoutFlag(cmd)
	asHex := cmd.Flags().Bool("hex", false, "write a line of hexadecimal digits")
	initial := cmd.Flags().Bool("initial", false, "read nothing, and write the file's initial value on a card of generation 1")
	when := cmd.Flags().Time("time", time.Time{}, []string{time.RFC3339}, "with --initial: the `TIME` at which the card is made, in RFC 3339 (default now)")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if *initial && chosen.name == "" {
			chosen.name = layout.G1.String()
		}
		ef, err := chosen.find(args[0])
		var data []byte
		switch {
		case *initial && err == nil && !ef.Generation.Old():
			return report.Usagef("--initial gives the values of generation 1: leave out --generation")
		case !*initial && cmd.Flags().Changed("time"):
			return report.Usagef("--time goes with --initial: otherwise the time stands in the JSON")
		case err != nil:
			return err
		case *initial:
			if when.IsZero() {
				*when = time.Now()
			}
			data, err = ef.Initial(*when)
		default:
			if data, err = file.Read(cmd.InOrStdin()); err == nil {
				data, err = ef.Encode(data)
			}
		}
		if err != nil {
			return err
		}
		if *asHex {
			data = fmt.Appendf(nil, "%X\n", data)
		}
		_, err = cmd.OutOrStdout().Write(data)
		return err
	}
	return cmd
}

func newFileDecodeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "decode EF.NAME",
		Short:             "Read a file's bytes from standard input, and write JSON",
		Example:           "  echo 5A0A80276883110000168583 | tkpers file decode EF.GDO --hex",
		Args:              cobra.ExactArgs(1),
		ValidArgsFunction: completeFileName,
	}
	chosen := fileLayoutFlag(cmd)
	asHex := cmd.Flags().Bool("hex", false, "read hexadecimal digits, and ignore white space")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		ef, err := chosen.find(args[0])
		if err != nil {
			return err
		}
		data, err := file.Read(cmd.InOrStdin())
		if err == nil && *asHex {
			data, err = file.ParseHex(data)
		}
		if err != nil {
			return err
		}
		text, err := ef.Decode(data)
		if err != nil {
			return err
		}
		return report.WriteJSON(cmd.OutOrStdout(), text)
	}
	return cmd
}
