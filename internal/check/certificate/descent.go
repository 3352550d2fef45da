package certificate

// The descent puts rock a period after all rock that it needs a whole descent or more
// above it. upc.Graph.Beyond only suggests such pairs. None delays a node, joins two
// groups or carries flow unless package chains finds its chain in the problem itself.

import (
	"fmt"

	"github.com/pitplan/pitplan/internal/check/chains"
	"github.com/pitplan/pitplan/mine"
	"github.com/pitplan/pitplan/upc"
)

// descent holds the lags between some blocks, which are numbered by their place in the list.
type descent struct {
	blocks    []int32
	suggested *upc.Graph
	search    *chains.Search
}

func newDescent(p *mine.Problem, blocks []int32) *descent {
	d := p.Digging
	return &descent{blocks, p.Precedence.Beyond(blocks, d.Grid, d.Cells, p.Air, d.Descent), chains.New(p)}
}

func (d *descent) holds(from, to int32) bool { return d.search.Lags(d.blocks[from], d.blocks[to]) }

// dropSky unmarks the air that needs no rock, which would only lengthen the searches.
func dropSky(p *mine.Problem, blocks []bool) {
	for b, sky := range chains.Sky(p) {
		blocks[b] = blocks[b] && !sky
	}
}

// linkGroupsByDescent links each pair of nodes whose blocks have a lag. One chain proves a link.
func (n *network) linkGroupsByDescent(p *mine.Problem) error {
	var blocks, scratch []int32
	for b, node := range n.nodeOf {
		if node >= 0 {
			blocks = append(blocks, int32(b))
		}
	}
	d, linked := newDescent(p, blocks), map[upc.Link]bool{}
	for i, b := range blocks {
		last := upc.Link{} // spares most look-ups
		for _, j := range d.suggested.Needs(int32(i), &scratch) {
			link := upc.Link{From: n.nodeOf[b], To: n.nodeOf[blocks[j]], Back: 1}
			if link != last && !linked[link] {
				if !d.holds(int32(i), j) {
					return fmt.Errorf("the descent was said to put block %d after block %d, but no chain does", b, blocks[j])
				}
				linked[link], n.links = true, append(n.links, link)
			}
			last = link
		}
	}
	return nil
}
