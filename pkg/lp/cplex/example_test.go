package cplex_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/surfmove/surfmove/pkg/lp/cplex"
)

func ExampleRead() {
	p, _, err := cplex.Read(strings.NewReader(`Maximize
 profit: 2 bread + 5 cake
Subject To
 oven: bread + 3 cake <= 12
End`), "bakery.lp")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Maximize, p.Columns, p.Rows)
	// Output: true [{bread 2 0 +Inf} {cake 5 0 +Inf}] [{oven -Inf 12 [{0 1} {1 3}]}]
}
