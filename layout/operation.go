package layout

import (
	"fmt"
	"maps"
	"slices"
)

// An Operation is a command as an access rule names it: CLA, INS, P1 and P2 in
// upper-case hexadecimal, where ? stands for any digit (gemSpec_COS 10.1).
type Operation string

// The operations on a transparent file (gemSpec_COS 14.3).
const (
	OpReadBinary    Operation = "00B0????"
	OpUpdateBinary  Operation = "00D6????"
	OpWriteBinary   Operation = "00D0????"
	OpEraseBinary   Operation = "000E????"
	OpSetLogicalEOF Operation = "800E????"
)

// The operations on a structured file (gemSpec_COS 14.4).
const (
	OpReadRecord       Operation = "00B2????"
	OpSearchRecord     Operation = "00A2????"
	OpUpdateRecord     Operation = "00DC????"
	OpAppendRecord     Operation = "00E200??"
	OpEraseRecord      Operation = "000C????"
	OpDeleteRecord     Operation = "800C????"
	OpActivateRecord   Operation = "0008????"
	OpDeactivateRecord Operation = "0006????"
)

// The operations on a folder, and the deletion of a file (gemSpec_COS 14.2, 14.7.3, 14.9).
const (
	OpActivate            Operation = "00440000"
	OpDeactivate          Operation = "00040000"
	OpDelete              Operation = "00E40000"
	OpLoadApplication     Operation = "00EA0000"
	OpLoadApplicationPart Operation = "10EA0000"
	OpFingerprint         Operation = "80FA0000"
	OpGetRandom           Operation = "80840000"
	OpGetSecurityStatus   Operation = "8082????"
)

// The operations on a symmetric key or a trust anchor (gemSpec_COS 14.2.4, 14.7, 14.8.7).
const (
	OpMutualAuthenticate  Operation = "00820000"
	OpGeneralAuthenticate Operation = "??86????"
	OpVerifyCertificate   Operation = "002A00BE"
	OpDeleteKey           Operation = "00E420??"
	OpDeletePublicKey     Operation = "00E42100"
)

// covers reports whether every command of other is one of o.
func (o Operation) covers(other Operation) bool {
	if len(o) != len(other) {
		return false
	}
	for i := range o {
		if o[i] != '?' && o[i] != other[i] {
			return false
		}
	}
	return true
}

func (o Operation) among(kinds ...Operation) bool {
	return slices.ContainsFunc(kinds, func(kind Operation) bool { return kind.covers(o) })
}

// Enciphered says which of the operation's messages must be enciphered where a
// condition names a channel or PACE: those that can have data.
func (o Operation) Enciphered() (command, response bool) {
	const securityOperation, internalAuthenticate, generateKey Operation = "002A????", "0088????", "0046????"
	both := o.among(OpSearchRecord, securityOperation, internalAuthenticate)
	command = both || o.among(OpUpdateBinary, OpWriteBinary, OpUpdateRecord, OpAppendRecord, OpDeletePublicKey,
		OpLoadApplication, OpLoadApplicationPart, OpVerify, OpChangePIN, OpSetPIN, OpDisablePIN, OpEnablePIN,
		OpUnblockAndSetPIN, OpUnblockPIN, OpResetPIN)
	response = both || o.among(OpReadBinary, OpReadRecord, OpGetRandom, generateKey)
	return command, response
}

// Rules are the access rules of one object. An operation that they lack is never allowed.
type Rules map[Operation]Rule

// For returns the rule for a command's header, without the bits of secure messaging.
func (r Rules) For(cla, ins, p1, p2 byte) (rule Rule) {
	header := Operation(fmt.Sprintf("%02X%02X%02X%02X", cla, ins, p1, p2))
	for op, alternatives := range r {
		if op.covers(header) {
			rule = append(rule, alternatives...)
		}
	}
	return rule
}

// Contactless returns the rules without contacts of a folder, password or key of
// a G2.1 card. What opens a channel or proves a role stays free, FINGERPRINT is
// refused, and all else follows [Rule.Contactless]. For a file, use [EF.ContactlessRules].
func (r Rules) Contactless() Rules {
	rules := make(Rules, len(r))
	for op, rule := range r {
		switch {
		case op.among(OpGeneralAuthenticate, OpMutualAuthenticate, OpVerifyCertificate, OpGetSecurityStatus):
			rules[op] = rule
		case op != OpFingerprint:
			rules[op] = rule.Contactless()
		}
	}
	return rules
}

// allow returns the rules that put some operations under one rule.
func allow(rule Rule, operations ...Operation) Rules {
	rules := make(Rules, len(operations))
	for _, op := range operations {
		rules[op] = rule
	}
	return rules
}

// join returns the rules of all parts.
func join(parts ...Rules) Rules {
	rules := Rules{}
	for _, part := range parts {
		maps.Copy(rules, part)
	}
	return rules
}
