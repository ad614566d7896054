package vectors_test

import (
	"fmt"

	"github.com/tkpers/tkpers/vectors"
)

func ExampleCheck() {
	results := vectors.Check(vectors.Published())
	first := results[0]
	fmt.Println(len(results))
	fmt.Printf("%v %v %v %X %t\n", first.Variant, first.ICCSN, first.Key, first.Derived, first.OK())
	// Output:
	// 48
	// gematik 80276883110761400005 SK.CMS.AES128.ENC 1596958D6848403879F49D4CC089EDD7 true
}
