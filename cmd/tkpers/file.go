package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/internal/app/file"
	"github.com/tkpers/tkpers/internal/order"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

func newFileCommand() *cobra.Command {
	return group("file", "Turn JSON into the bytes of one card file, and back",
		newFileListCommand(), newFileEncodeCommand(), newFileDecodeCommand(), newPrescriptionCommand())
}

// fileGenerationFlag adds the flag that chooses among the layouts of a file, and returns its parser.
func fileGenerationFlag(cmd *cobra.Command) func() (layout.Generation, error) {
	name := cmd.Flags().String("generation", "", "use the layout of this `GENERATION`: g1, g1plus, g2 or g2.1 (default: as file list shows)")
	_ = cmd.RegisterFlagCompletionFunc("generation", // fails only for a flag that is missing
		cobra.FixedCompletions([]cobra.Completion{"g1", "g1plus", "g2", "g2.1"}, cobra.ShellCompDirectiveNoFileComp))
	return func() (layout.Generation, error) {
		if *name == "" {
			return 0, nil
		}
		g, err := layout.ParseGeneration(*name)
		if err != nil || len(layout.Files(g)) == 0 {
			return 0, report.Usagef("--generation %s: use g1, g1plus, g2 or g2.1", *name)
		}
		return g, nil
	}
}

func completeFileName(_ *cobra.Command, args []string, _ string) (names []cobra.Completion, _ cobra.ShellCompDirective) {
	if len(args) == 1 {
		return nil, cobra.ShellCompDirectiveDefault // the input
	}
	if len(args) == 0 {
		for _, row := range file.List(0) {
			names = append(names, string(row.Name))
		}
	}
	return names, cobra.ShellCompDirectiveNoFileComp
}

func newFileListCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List the files, each with its size and an example for file encode",
		Example: "  tkpers file list\n  tkpers file list --generation g1 --format json",
		Args:    noArgs,
	}
	generation, format := fileGenerationFlag(cmd), formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		g, err := generation()
		if err != nil {
			return err
		}
		return printRows(cmd, *format, file.Header, file.List(g))
	}
	return cmd
}

func newFileEncodeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "encode EF.NAME [FILE]",
		Short: "Read JSON from a file or standard input, and write the file's bytes",
		Example: `  echo '["3.0.0","3.0.1","3.0.3"]' | tkpers file encode EF.Version --hex
  tkpers file encode EF.PD pd.json -o pd.bin
  tkpers file encode EF.StatusVerordnungen --initial --hex`,
		Args:              rangeArgs(1, 2),
		ValidArgsFunction: completeFileName,
	}
	var options file.EncodeOptions
	generation := fileGenerationFlag(cmd)
	asHex := cmd.Flags().Bool("hex", false, "write a line of hexadecimal digits")
	cmd.Flags().BoolVar(&options.Initial, "initial", false, "read nothing, and write the file's initial value on a card of generation 1")
	cmd.Flags().Func("time", "with --initial: the `TIME` at which the card is made: a date, or RFC 3339 (default now)", func(text string) (err error) {
		options.Time, err = order.ParseTime(text)
		return err
	})
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if options.Generation, err = generation(); err != nil {
			return err
		}
		if options.Initial && len(args) > 1 {
			return report.Usagef("--initial reads nothing: leave out %s", args[1])
		}
		input, err := openInput(cmd, args[1:])
		if err != nil {
			return err
		}
		defer input.Close()
		options.Name, options.Input = args[0], input
		data, err := file.Encode(cmd.Context(), options, terminalUI(cmd))
		if err != nil {
			return err
		}
		if *asHex {
			data = fmt.Appendf(nil, "%X\n", data)
		}
		_, err = cmd.OutOrStdout().Write(data)
		return err
	}
	return withOutputFile(cmd, conversion)
}

func newFileDecodeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:               "decode EF.NAME [FILE]",
		Short:             "Read a file's bytes from a file or standard input, and write JSON",
		Example:           "  echo 5A0A80276883110000168583 | tkpers file decode EF.GDO --hex\n  tkpers file decode EF.PD pd.bin -o pd.json",
		Args:              rangeArgs(1, 2),
		ValidArgsFunction: completeFileName,
	}
	var options file.DecodeOptions
	generation := fileGenerationFlag(cmd)
	cmd.Flags().BoolVar(&options.Hex, "hex", false, "read hexadecimal digits, and ignore white space")
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if options.Generation, err = generation(); err != nil {
			return err
		}
		input, err := openInput(cmd, args[1:])
		if err != nil {
			return err
		}
		defer input.Close()
		options.Name, options.Input = args[0], input
		text, err := file.Decode(cmd.Context(), options, terminalUI(cmd))
		if err != nil {
			return err
		}
		return report.WriteJSON(cmd.OutOrStdout(), text)
	}
	return withOutputFile(cmd, conversion)
}
