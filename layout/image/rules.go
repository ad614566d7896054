package image

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tkpers/tkpers/internal/codec/cvc"
	"github.com/tkpers/tkpers/kdf"
	"github.com/tkpers/tkpers/layout"
)

// flagsCMS starts the flags of a key that grants administration.
const flagsCMS = "cvc_FlagList_CMS:"

// underPACE is the condition that SK.CAN has opened the channel.
const underPACE = "SMMAC(02)"

// channelFlags are the bits with which a CV certificate opens a service's channel (gemSpec_PKI 6.4).
var channelFlags = map[kdf.Service]layout.Flags{kdf.CMS: layout.Flag(8), kdf.VSD: layout.Flag(9)}

// interfaceRules are an object's rules on one interface, by its life cycle status.
type interfaceRules struct{ activated, deactivated layout.Rules }

// contactless derives the rules of anything but a file.
func (r interfaceRules) contactless() interfaceRules {
	return interfaceRules{r.activated.Contactless(), r.deactivated.Contactless()}
}

// spellRules returns the value of accessRules. Only G2.1 has an interface without contacts.
func spellRules(g layout.Generation, contact, contactless interfaceRules) string {
	switch {
	case len(contact.activated) == 0:
		return ""
	case g == layout.G2:
		return "CB" + contact.spell()
	}
	return "CB" + contact.spell() + ", CL" + contactless.spell()
}

// spell gives the rules of an activated object to security environment 1, the only one of an eGK.
func (r interfaceRules) spell() string {
	text := "[" + activated + ",1," + spellOperations(r.activated) + "]"
	if len(r.deactivated) > 0 {
		text += ", [" + deactivated + ",??," + spellOperations(r.deactivated) + "]"
	}
	return "{ " + text + "}"
}

// spellOperations lists each condition once, with all the commands that it governs.
func spellOperations(rules layout.Rules) string {
	headers := map[string][]string{}
	for _, op := range slices.Sorted(maps.Keys(rules)) {
		if len(rules[op]) > 0 {
			condition := spellRule(op, rules[op])
			header := strings.ToLower(fmt.Sprintf("%s||%s||%s||%s", op[:2], op[2:4], op[4:6], op[6:]))
			headers[condition] = append(headers[condition], header)
		}
	}
	var entries []string
	for condition, list := range headers {
		entries = append(entries, "({"+strings.Join(list, ",")+"},"+condition+")")
	}
	slices.Sort(entries)
	return "{ " + strings.Join(entries, ", ") + " }"
}

// spellRule states PACE once for all the conditions that need it, as gematik does.
func spellRule(op layout.Operation, rule layout.Rule) string {
	var encipherment []string
	command, response := op.Enciphered()
	if command {
		encipherment = append(encipherment, "SMCMDENC")
	}
	if response {
		encipherment = append(encipherment, "SMRSPENC")
	}
	var alternatives, afterPACE []string
	for _, c := range rule {
		var parts []string
		if c.Channel != 0 {
			parts = append([]string{spellChannel(c.Channel)}, encipherment...)
		}
		if c.PIN != 0 {
			parts = append(parts, fmt.Sprintf("PWD(%02x)", byte(c.PIN)))
		}
		if c.Role != 0 {
			parts = append(parts, "AUTCHAT("+spellFlags(flagsTI, c.Role)+")")
		}
		if c.PACE {
			afterPACE = append(afterPACE, allOf(parts))
		} else {
			alternatives = append(alternatives, allOf(parts))
		}
	}
	if afterPACE != nil {
		alternatives = append(alternatives, allOf(slices.Concat([]string{underPACE}, encipherment, []string{anyOf(afterPACE)})))
	}
	return anyOf(alternatives)
}

// spellChannel names the keys that open a service's channel: its AES pairs, or an administrator's.
func spellChannel(service kdf.Service) string {
	var keys []string
	for _, pair := range kdf.Pairs() {
		if pair.Service() == service {
			keys = append(keys, fmt.Sprintf("SMMAC(%02x)", layout.KeyRef(pair)))
		}
	}
	return anyOf(append(keys, "SMMAC("+spellFlags(flagsCMS, channelFlags[service])+")"))
}

func spellFlags(list string, flags layout.Flags) string {
	return fmt.Sprintf("%s%x", list, cvc.EncodeFlags(flags))
}

const always = "ALW"

func allOf(conditions []string) string {
	conditions = slices.DeleteFunc(conditions, func(c string) bool { return c == always })
	if len(conditions) == 0 {
		return always
	}
	return combine("AND", conditions)
}

func anyOf(conditions []string) string {
	if slices.Contains(conditions, always) {
		return always
	}
	return combine("OR", conditions)
}

func combine(operator string, conditions []string) string {
	if len(conditions) == 1 {
		return conditions[0]
	}
	return operator + "{" + strings.Join(conditions, ",") + "}"
}
