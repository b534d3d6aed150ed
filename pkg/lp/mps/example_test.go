package mps_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/surfmove/surfmove/pkg/lp/mps"
)

func ExampleRead() {
	p, _, err := mps.Read(strings.NewReader(`OBJSENSE MAX
ROWS
 N profit
 L oven
COLUMNS
 bread profit 2 oven 1
 cake  profit 5 oven 3
RHS
 rhs oven 12
ENDATA`), "bakery.mps")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Maximize, p.Columns, p.Rows)
	// Output: true [{bread 2 0 +Inf} {cake 5 0 +Inf}] [{oven -Inf 12 [{0 1} {1 3}]}]
}
