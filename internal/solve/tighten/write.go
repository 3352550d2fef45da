package tighten

import "github.com/pitplan/pitplan/internal/check/certificate"

func setsOf(lots [][]int32) (sets []certificate.Set) {
	for _, lot := range lots {
		sets = append(sets, lot)
	}
	return sets
}

// write returns the tree as a certificate holds it, with only the cuts that some leaf prices.
func (t *tree) write(root *node, early []certificate.Cut) *certificate.Tree {
	written, numbers := &certificate.Tree{Lots: setsOf(t.lots), EarlyStarts: early}, map[*cut]int{}
	var visit func(n *node)
	visit = func(n *node) {
		if n.children != nil {
			written.Nodes = append(written.Nodes, certificate.Node{Branch: &certificate.Branch{Unit: t.unitInProblem(n.branch.unit), Period: n.branch.period}})
			visit(n.children[0])
			visit(n.children[1])
			return
		}
		leaf := certificate.Node{Empty: n.proof.empty, Rows: certificate.PricesOf(n.proof.multipliers[:len(t.Rows)])}
		for i, c := range n.proof.cuts {
			if _, listed := numbers[c]; !listed {
				numbers[c], written.Cuts = len(written.Cuts), append(written.Cuts, c.witness)
			}
			leaf.Cuts = append(leaf.Cuts, certificate.Price{Of: numbers[c], Value: n.proof.multipliers[len(t.Rows)+i]})
		}
		written.Nodes = append(written.Nodes, leaf)
	}
	visit(root)
	return written
}
