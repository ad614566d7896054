package layout_test

import (
	"fmt"

	"github.com/tkpers/tkpers/layout"
)

func ExampleParseVersion() {
	// The example of gemLF_Impl_eGK, Table 4.
	fmt.Println(layout.ParseVersion([]byte{0x00, 0x30, 0x01, 0x00, 0x02}))
	// Output: 3.1.2 <nil>
}
