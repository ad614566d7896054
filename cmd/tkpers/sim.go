package main

import (
	"cmp"
	"slices"

	"github.com/spf13/cobra"

	"github.com/tkpers/tkpers/iccsn"
	"github.com/tkpers/tkpers/internal/app/sim"
	"github.com/tkpers/tkpers/internal/report"
	"github.com/tkpers/tkpers/layout"
)

// simFlags say which card sim serves.
type simFlags struct {
	number, image, fault string
	keys                 *keyFlags
}

func newSimCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sim [BATCH --iccsn ICCSN | --image FILE | --blank | --hba --pki DIR] [--fault NAME]",
		Short: "Put a card of a batch, a card image or a faulty card into a virtual reader",
		Long: `Sim keeps a virtual card in a vpcd reader, where every PC/SC program sees it,
until Ctrl-C pulls it. The card refuses what a real one refuses.

With --fault it has one of the conditions that a reader must handle. Without a
batch or an image, that is a sample card.

With --generation g1 or g1plus it is an old card with the same person, which
can only be read.

With --blank it is a chip without an ICCSN, for 'write --script'. With --plain
it has no access rules, for 'write --plain'.

With --hba it is the card of a test PKI's physician, for 'write --hba'. Its PIN
is ` + layout.TestPIN + ".",
		Example: `  tkpers sim batch --iccsn 80276881230000000001
  tkpers sim batch --iccsn 80276881230000000001 --unwritten --state card.json
  tkpers sim batch --iccsn 80276881230000000001 --generation g1plus
  tkpers sim --image egk.xml
  tkpers sim --fault list
  tkpers sim --fault open-transaction
  tkpers sim --blank --state card.json
  tkpers sim --hba --pki pki --vpcd 127.0.0.1:35964`,
		Args: cobra.MaximumNArgs(1),
	}
	var options sim.Options
	f := simFlags{keys: addKeyFlags(cmd).withList().withVariant("that of the batch or image")}
	cmd.Flags().StringVar(&f.number, "iccsn", "", "the card's `ICCSN`")
	cmd.Flags().StringVar(&f.image, "image", "", "serve the <card> or <cardImage> in `FILE`")
	cmd.Flags().StringVar(&f.fault, "fault", "", "give the card the fault `NAME`; 'list' lists them")
	address := cmd.Flags().String("vpcd", sim.DefaultAddress, "the virtual reader's `HOST:PORT`")
	cmd.Flags().BoolVar(&options.Unwritten, "unwritten", false, "start with another person's longer data")
	cmd.Flags().StringVar(&options.State, "state", "", "keep the card in `FILE` across pulls and restarts")
	cmd.Flags().BoolVar(&options.Plain, "plain", false, "serve a development card, which has no access rules")
	blank := cmd.Flags().Bool("blank", false, "serve a blank chip, which a script personalises")
	generation := cmd.Flags().String("generation", "", "serve the card as one of generation `G`, g1 or g1plus; with --blank: g2 or g2.1 (the default)")
	hba := cmd.Flags().Bool("hba", false, "serve a physician's HBA in place of an eGK")
	pki := cmd.Flags().String("pki", "", "with --hba: the test PKI in `DIR`, whose physician holds the card")
	format := formatFlag(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if *hba || cmd.Flags().Changed("pki") {
			return serveHBA(cmd, args, *hba, *pki, *address)
		}
		if *blank {
			return serveBlank(cmd, args, cmp.Or(*generation, layout.G21.String()), options, *address)
		}
		var old layout.Generation
		if cmd.Flags().Changed("generation") {
			if old, err = oldGeneration(*generation, options); err != nil {
				return err
			}
		}
		if f.fault == "list" {
			return printRows(cmd, *format, sim.FaultHeader, sim.Faults)
		}
		if cmd.Flags().Changed("fault") {
			if options.Fault, err = sim.LookupFault(f.fault); err != nil {
				return report.Usagef("--fault: %w", err)
			}
		}
		model, err := f.model(args)
		if err == nil && old != 0 {
			err = model.Age(old)
		}
		if err != nil {
			return err
		}
		card, err := model.Card(options)
		for _, warning := range model.Warnings {
			say(cmd, "warning: %s", warning)
		}
		if err != nil {
			return err
		}
		return sim.Serve(cmd.Context(), *address, card, func() {
			n, _ := card.Content().ICCSN() // every virtual card has one
			say(cmd, "Card %v is in the reader at %s. Ctrl-C pulls it.", n, *address)
			if old != 0 {
				say(cmd, "It is of generation %v, and can only be read.", old)
			}
			if fault := options.Fault; fault != nil {
				say(cmd, "Fault %s: %s. A correct reader %s.", fault.Name, fault.Card, fault.Reader)
			}
		})
	}
	return cmd
}

// oldGeneration reads --generation for a card that is not blank.
func oldGeneration(name string, options sim.Options) (layout.Generation, error) {
	switch g, _ := layout.ParseGeneration(name); {
	case g >= layout.G2:
		return 0, report.Usagef("--generation needs --blank for %v; any other card has the generation of its batch or image, or g1 or g1plus", g)
	case g < layout.G1:
		return 0, report.Usagef("--generation: sim serves no %q: use g1 or g1plus, or with --blank g2 or g2.1", name)
	case options.Unwritten || options.Plain:
		return 0, report.Usagef("a card of generation %v can only be read: leave out --unwritten and --plain", g)
	default:
		return g, nil
	}
}

// contentFlags say what an eGK holds.
var contentFlags = []string{"iccsn", "image", "fault", "unwritten", "keys", "master-keys", "variant"}

func serveBlank(cmd *cobra.Command, args []string, generation string, options sim.Options, address string) error {
	g, err := layout.ParseCurrentGeneration(generation)
	switch {
	case err != nil:
		return report.Usagef("--generation: %w", err)
	case len(args) > 0 || slices.ContainsFunc(contentFlags, cmd.Flags().Changed):
		return report.Usagef("a blank card holds nothing: --blank takes only --generation, --plain, --state and --vpcd")
	}
	chip, err := sim.Blank(g, options)
	if err != nil {
		return err
	}
	return sim.Serve(cmd.Context(), address, chip, func() {
		if card := chip.Card(); card != nil {
			n, _ := card.Content().ICCSN() // every virtual card has one
			say(cmd, "Card %v, blank no longer, is in the reader at %s. Ctrl-C pulls it.", n, address)
		} else {
			say(cmd, "A blank card is in the reader at %s. Ctrl-C pulls it.", address)
		}
	})
}

func serveHBA(cmd *cobra.Command, args []string, hba bool, pki, address string) error {
	if !hba || pki == "" {
		return report.Usagef("--hba and --pki DIR go together; an eGK has its certificates from its batch or image")
	}
	forEGK := append([]string{"state", "plain", "blank", "generation"}, contentFlags...)
	if len(args) > 0 || slices.ContainsFunc(forEGK, cmd.Flags().Changed) {
		return report.Usagef("--hba takes only --pki and --vpcd: serve the eGK with a second sim")
	}
	card, err := sim.HBA(pki)
	if err != nil {
		return err
	}
	return sim.Serve(cmd.Context(), address, card, func() {
		say(cmd, "The test physician's HBA is in the reader at %s. Its PIN is %s. Ctrl-C pulls it.", address, layout.TestPIN)
	})
}

func (f *simFlags) model(args []string) (*sim.Model, error) {
	keys, err := f.keys.load()
	switch {
	case err != nil:
		return nil, err
	case f.image != "" && (len(args) > 0 || f.number != ""):
		return nil, report.Usagef("an image is one card: give --image without a batch and without --iccsn")
	case f.image != "":
		return sim.FromImage(f.image, keys)
	case len(args) > 0:
		n, err := iccsn.Parse(f.number)
		if err != nil {
			return nil, report.Usagef("--iccsn must name a card of the batch: %w", err)
		}
		return sim.FromBatch(args[0], n, keys)
	case f.fault == "":
		return nil, report.Usagef("name a card: BATCH --iccsn ICCSN, --image FILE or --fault NAME; or give --blank")
	}
	n, err := iccsn.Parse(cmp.Or(f.number, sim.SampleICCSN))
	if err != nil {
		return nil, report.Usagef("--iccsn: %w", err)
	}
	return sim.Sample(n, keys)
}
