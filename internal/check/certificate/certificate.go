// Package certificate stores the multipliers behind a bound, and proves the
// bound again from them alone. It shares no code with the lagrange package.
package certificate

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/mine"
)

const (
	// FileName is the certificate's name in an output folder.
	FileName = "certificate.json"
	// The format is the version of the file, and of the hash. The second adds the hash's extensions, Unconverged, Phases and the Tree.
	firstFormat, newestFormat = 1, 2
	// agreement is how far, relatively, a claimed bound may be from the proved one.
	agreement = 1e-9
	// noise is the rounding allowed as a share of the sums behind a bound. It
	// matters only for a bound near zero.
	noise = 1e-12
)

// Certificate is the content of certificate.json.
type Certificate struct {
	Format int `json:"format"`
	// Name is for the reader, and is not checked.
	Name  string  `json:"name"`
	Hash  string  `json:"problem_hash"`
	Bound float64 `json:"bound"`
	// Multipliers are by row, in present value per unit. A positive one prices the
	// row's maximum, and a negative one its minimum.
	Multipliers []float64 `json:"multipliers"`
	// Unconverged says that the run stopped early, so the multipliers may prove a lower bound than it knew of.
	Unconverged bool `json:"unconverged,omitempty"`
	// Phases holds automatic phases that the plan alone does not settle, as runs of blocks: "40*0 3*1" is 40 in none, then 3 in the first.
	Phases string `json:"phases,omitempty"`
	// LPBound is what the Multipliers prove when the Tree proves the Bound. It is nil if there are none.
	LPBound *float64 `json:"lp_bound,omitempty"`
	// Infeasible says that the Tree proves that there is no schedule. The Bound is then 0, and means nothing.
	Infeasible bool `json:"infeasible,omitempty"`
	// Tree, if not nil, proves the Bound in place of the Multipliers.
	Tree *Tree `json:"tree,omitempty"`

	path string
}

// formatOf returns the oldest format that can hold the problem, so that older programs read all they can.
func formatOf(p *mine.Problem) int {
	if len(extensionsOf(p)) > 0 {
		return newestFormat
	}
	return firstFormat
}

// New returns the certificate of a bound.
func New(p *mine.Problem, bound float64, multipliers []float64) *Certificate {
	return &Certificate{Format: formatOf(p), Name: p.Name, Hash: Hash(p), Bound: bound, Multipliers: append([]float64{}, multipliers...)}
}

// SetUnconverged marks the certificate as that of a run that did not converge.
func (c *Certificate) SetUnconverged() { c.Format, c.Unconverged = newestFormat, true }

// SetTree gives the certificate a bound below the LP's, which is -Inf if there is no schedule.
func (c *Certificate) SetTree(tree *Tree, bound float64) {
	c.Format, c.Tree, c.Infeasible = newestFormat, tree, math.IsInf(bound, -1)
	if c.Infeasible {
		bound, c.Multipliers = 0, []float64{}
	}
	if len(c.Multipliers) > 0 {
		c.LPBound = new(c.Bound)
	}
	c.Bound = bound
}

// Read reads a certificate, and checks only its form.
func Read(path string) (*Certificate, error) {
	data, err := os.ReadFile(path)
	if err == nil {
		data, _, err = transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	}
	if err != nil {
		return nil, fault.Unreadable(path, err)
	}
	const fix = "give the " + FileName + " that schedule or bound wrote"
	c := &Certificate{Bound: math.NaN(), path: path}
	err = json.Unmarshal(data, c)
	switch {
	case c.Format > newestFormat:
		return nil, fault.At(path, 0, "has format %d, and this pitplan reads up to format %d", c.Format, newestFormat).Fixf("use a newer pitplan")
	case err != nil:
		return nil, fault.At(path, 0, "is not a certificate: %v", err).Fixf(fix)
	case c.Format < firstFormat || c.Hash == "" || math.IsNaN(c.Bound) || c.Multipliers == nil:
		return nil, fault.At(path, 0, "is not a certificate: it needs format, problem_hash, bound and multipliers").Fixf(fix)
	case c.Format == firstFormat && (c.Unconverged || c.Phases != "" || c.Tree != nil):
		return nil, fault.At(path, 0, "is not a certificate: format 1 has no unconverged, phases or tree").Fixf(fix)
	case c.Tree == nil && (c.Infeasible || c.LPBound != nil):
		return nil, fault.At(path, 0, "is not a certificate: infeasible and lp_bound need a tree").Fixf(fix)
	case c.Tree != nil && c.LPBound == nil && len(c.Multipliers) > 0:
		return nil, fault.At(path, 0, "is not a certificate: multipliers beside a tree need an lp_bound").Fixf(fix)
	}
	return c, nil
}

func (c *Certificate) foreign() error {
	return fault.At(c.path, 0, "refused: it belongs to another problem").Fixf("give the same input and --set values as the run that wrote it")
}

// Proved is what a certificate proves.
type Proved struct {
	// Bound is -Inf if there is no schedule.
	Bound float64
	// LPBound is what the multipliers prove alone, or nil if there are none.
	LPBound *float64
}

// Verify is Prove on one thread, for the bound alone.
func (c *Certificate) Verify(ctx context.Context, p *mine.Problem) (float64, error) {
	proved, err := c.Prove(ctx, p, 1)
	return proved.Bound, err
}

// Prove works out what the certificate proves for the problem. It refuses one of another problem, or one that
// claims another bound. Only an unconverged one, or a tree, may claim a higher bound than it proves.
func (c *Certificate) Prove(ctx context.Context, p *mine.Problem, threads int) (Proved, error) {
	if c.Hash != Hash(p) {
		return Proved{}, c.foreign()
	}
	proved, err := c.prove(ctx, p, threads)
	if flaw, flawed := errors.AsType[unsound](err); flawed {
		err = fault.At(c.path, 0, "refused: %v", flaw).Fixf("make a new certificate with pitplan bound")
	}
	if err != nil {
		return Proved{}, err
	}
	return proved, nil
}

func (c *Certificate) prove(ctx context.Context, p *mine.Problem, threads int) (proved Proved, err error) {
	if c.Format < formatOf(p) {
		return proved, unsound{fmt.Errorf("it has format %d, and this problem needs format %d", c.Format, formatOf(p))}
	}
	if c.Tree == nil {
		proved.Bound, err = c.proveLP(ctx, p, c.Bound)
		return Proved{proved.Bound, new(proved.Bound)}, err
	}
	if c.LPBound != nil {
		proved.LPBound = new(0.0)
		if *proved.LPBound, err = c.proveLP(ctx, p, *c.LPBound); err != nil {
			return proved, err
		}
	}
	switch proved.Bound, err = c.Tree.Bound(ctx, p, threads); {
	case err != nil || math.IsInf(proved.Bound, -1):
	case c.Infeasible:
		err = unsound{fmt.Errorf("it claims that there is no schedule, but proves only a bound of %.12g", proved.Bound)}
	case !(c.Bound >= proved.Bound) && !agrees(p, c.Bound, proved.Bound, 0):
		err = unsound{fmt.Errorf("it claims a bound of %.12g, but its tree proves %.12g", c.Bound, proved.Bound)}
	}
	return proved, err
}

// proveLP returns the bound that the Multipliers prove, if that bears out the claim.
func (c *Certificate) proveLP(ctx context.Context, p *mine.Problem, claimed float64) (float64, error) {
	v, err := NewVerifier(p, nil, nil)
	if err != nil {
		return 0, err
	}
	proved, gross, err := v.price(ctx, Pricing{Multipliers: c.Multipliers})
	if err != nil || c.Unconverged && claimed >= proved || agrees(p, claimed, proved, gross) {
		return proved, err
	}
	return 0, unsound{fmt.Errorf("it claims a bound of %.12g, but its multipliers prove %.12g", claimed, proved)}
}

// agrees reports whether only rounding parts a claim from the bound that was proved with sums of that gross size.
func agrees(p *mine.Problem, claimed, proved, gross float64) bool {
	return math.Abs(claimed-proved) <= max(agreement*math.Abs(proved), noise*(gross+turnover(p)), 0x1p-800)
}
