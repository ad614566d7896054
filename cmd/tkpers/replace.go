package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/replace"
	"github.com/tkpers/tkpers/internal/batch"
	"github.com/tkpers/tkpers/internal/pki"
	"github.com/tkpers/tkpers/internal/report"
)

func newReplaceCommand() *cobra.Command {
	var options replace.Options
	cmd := &cobra.Command{
		Use:   "replace BATCH --iccsn ICCSN... --why spoiled|lost|expired -o NEW",
		Short: "Make a follow-up batch for spoiled, lost or expired cards",
		Long: "Replace makes a batch with the same people and categories, and new ICCSNs, keys\n" +
			"and certificates. A spoiled card is destroyed, so its successor gets its KVNR.\n" +
			"A lost or expired one still exists, so its successor gets the next free KVNR.\n" +
			"A lost card's certificates are revoked. The register keeps the succession.\n" +
			"If the command is cut off, run it again.",
		Example: "  tkpers replace batch --iccsn 17 23 41 --why spoiled -o batch-2\n" +
			"  tkpers replace batch --iccsn 82,83,84 --why expired --time 2028-01-01 -o batch-2028",
		Args: minimumArgs(1),
	}
	var words numberWords
	flags := cmd.Flags()
	words.addFlag(cmd, "iccsn", "the cards to replace, each by its `ICCSN` or its last digits; further ones follow as words or after commas")
	words.addFlag(cmd, "new-iccsn", "the `ICCSN` of an issued chip for each card, in the same sequence (default: the next free ones)")
	flags.StringVar((*string)(&options.Why), "why", "", "the `reason`: spoiled, lost or expired")
	flags.StringVarP(&options.Dir, "output", "o", "", "the new `folder` that becomes the follow-up batch")
	flags.BoolVar(&options.KeepKVNR, "keep-kvnr", false, "give a lost or expired card's KVNR to its successor, which breaks Card-G2-A_3572")
	flags.StringVar(&options.Time, "time", "", "the successors' `time`: a date, or RFC 3339 (default: now for expired cards, else the batch's)")
	flags.StringVar(&options.PKI, "pki", "", "the `folder` of the test PKI (default: the batch's)")
	flags.StringVar(&options.Register, "register", "", "the register's `file` (default: the batch's)")
	flags.BoolVar(&options.NoPDF, "no-pdf", false, "leave out the printed fronts")
	format := formatFlag(cmd)
	keyFlags := addKeyFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if options.Batch, err = words.take(args); err != nil {
			return err
		}
		if options.Cards, err = parseWords(words, "iccsn", batch.ParseCardName); err != nil {
			return err
		}
		if options.NewICCSNs, err = parseWords(words, "new-iccsn", iccsn.Parse); err != nil {
			return err
		}
		source, err := keyFlags.load()
		if err != nil {
			return err
		}
		options.Masters = source.Masters
		result, err := replace.Run(cmd.Context(), options, terminalUI(cmd))
		if result.NewPKI {
			say(cmd, "%v", pki.Created(options.PKI))
		}
		if err != nil {
			return err
		}
		return printReplaced(cmd, *format, options, result)
	}
	return cmd
}

func printReplaced(cmd *cobra.Command, format report.Format, options replace.Options, result replace.Result) error {
	if len(result.Faults) > 0 {
		return reportFindings(cmd, format, options.Batch, result.Findings)
	}
	// As a table, findings without faults leave standard output to the successions.
	if err := printFindings(cmd, report.Table, result.Findings); err != nil {
		return err
	}
	terminalUI(cmd).Warn(result.Shortcomings...)
	if err := printRows(cmd, format, batch.ReplacementHeader(), result.Replaced); err != nil {
		return err
	}
	done := report.Msg("replaced %v of %s", report.Counted(len(result.Replaced), "card"), options.Batch)
	if result.Revoked > 0 {
		done = report.Msg("%v, and revoked %v", done, report.Counted(result.Revoked, "certificate"))
	}
	say(cmd, "%s: %v", options.Dir, done)
	return nil
}

// numberWords are the uses of the flags that take further numbers as the words after them.
type numberWords []numberWord

type numberWord struct {
	flag, text string
	// after is how many of the command's arguments came before it.
	after int
}

func (w *numberWords) addFlag(cmd *cobra.Command, name, usage string) {
	cmd.Flags().Func(name, usage, func(text string) error {
		*w = append(*w, numberWord{name, text, cmd.Flags().NArg()})
		return nil
	})
}

// take gives each argument that is a number to the last flag before it, and returns the one other argument.
func (w numberWords) take(args []string) (string, error) {
	var others []string
	for i, arg := range args {
		last := len(w) - 1
		for last >= 0 && w[last].after > i {
			last--
		}
		isLastChance := len(others) == 0 && i == len(args)-1
		if last < 0 || isLastChance || strings.Trim(arg, "0123456789, ") != "" {
			others = append(others, arg)
		} else {
			w[last].text += "," + arg
		}
	}
	if len(others) > 1 {
		return "", report.Usagef("name one batch: %q is neither that nor a number after --iccsn", others[1])
	}
	return others[0], nil
}

func parseWords[T any](words numberWords, flag string, parse func(string) (T, error)) (values []T, err error) {
	for _, word := range words {
		if word.flag != flag {
			continue
		}
		texts := strings.FieldsFunc(word.text, func(r rune) bool { return r == ',' })
		if len(texts) == 0 {
			return nil, report.Usagef("--%s is empty", flag)
		}
		for _, text := range texts {
			value, err := parse(strings.TrimSpace(text))
			if err != nil {
				return nil, report.Usagef("--%s: %w", flag, err)
			}
			values = append(values, value)
		}
	}
	return values, nil
}
