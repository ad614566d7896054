//go:build ignore

// Barekeys generates the keys of as many G2.1 cards as its argument says, on
// every core, and does nothing with them.
package main

import (
	"crypto/ecdsa"
	"crypto/rand"
	"crypto/rsa"
	"log"
	"os"
	"runtime"
	"strconv"

	"github.com/ProtonMail/go-crypto/brainpool"
	"golang.org/x/sync/errgroup"
)

// A card has AUT, AUTN, ENC and ENCV in both families, and its CV key.
const rsaKeys, ecKeys = 4, 5

func main() {
	cards, err := strconv.Atoi(os.Args[len(os.Args)-1])
	if err != nil {
		log.Fatal(err)
	}
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for range cards * rsaKeys {
		group.Go(func() error {
			_, err := rsa.GenerateKey(rand.Reader, 2048)
			return err
		})
	}
	for range cards * ecKeys {
		group.Go(func() error {
			_, err := ecdsa.GenerateKey(brainpool.P256r1(), rand.Reader)
			return err
		})
	}
	if err := group.Wait(); err != nil {
		log.Fatal(err)
	}
}
