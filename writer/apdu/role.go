package apdu

import "slices"

// RoleChallengeSize is the length of the challenge in a role authentication.
const RoleChallengeSize = 16

// elcRole is the algorithm object for elcRoleCheck and elcRoleAuthentication.
var elcRole = []byte{0x80, 0x01, 0x00}

// SelectAuthority selects the public key, by its name, that checks the next
// [ImportCertificate] (gemSpec_COS 14.9.9).
func SelectAuthority(name []byte) Command {
	return Command{INS: InsManageSecurity, P1: 0x81, P2: 0xB6, Data: publicKey(name)}
}

// ImportCertificate is PSO VERIFY CERTIFICATE (gemSpec_COS 14.8.7). It takes a
// CV certificate without its outer tag and length.
func ImportCertificate(content []byte) Command {
	return Command{INS: 0x2A, P2: 0xBE, Data: content}
}

// SelectRole selects an imported key, by its name, for [ExternalAuthenticate].
func SelectRole(name []byte) Command {
	return Command{INS: InsManageSecurity, P1: 0x81, P2: 0xA4, Data: slices.Concat(publicKey(name), elcRole)}
}

// ExternalAuthenticate presents the signature of the last challenge (gemSpec_COS 14.7.1).
func ExternalAuthenticate(signature []byte) Command {
	return Command{INS: InsAuthenticate, Data: signature}
}

// SelectRoleKey selects a private key for [InternalAuthenticate].
func SelectRoleKey(id byte) Command {
	return Command{INS: InsManageSecurity, P1: 0x41, P2: 0xA4, Data: slices.Concat([]byte{0x84, 0x01, id}, elcRole)}
}

// InternalAuthenticate asks for the signature of a token (gemSpec_COS 14.7.4).
func InternalAuthenticate(token []byte) Command {
	return Command{INS: 0x88, Data: token, Ne: WildcardShort}
}

func publicKey(name []byte) []byte { return append([]byte{0x83, byte(len(name))}, name...) }
