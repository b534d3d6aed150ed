package attention

import "github.com/surfmove/surfmove/internal/nn"

func (n *network) Export(g nn.Exporter) {}
