package pitplan

import (
	"context"

	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/fault"
	"github.com/pitplan/pitplan/internal/pipeline"
)

// Certificate is the proof of a bound, or that there is no schedule, as a run writes it to certificate.json.
type Certificate struct {
	proof *certificate.Certificate
	path  string
}

// ReadCertificate reads a certificate, and checks only its form.
func ReadCertificate(path string) (*Certificate, error) {
	proof, err := certificate.Read(path)
	if err != nil {
		return nil, err
	}
	return &Certificate{proof, path}, nil
}

// Verify proves a certificate's bound again, without the solver, and returns it. It
// refuses as bad input one that belongs to another problem or claims another bound.
// The bound is -Inf if the certificate proves that there is no schedule.
// Automatic phases are the certificate's own, if the plan allows them.
func (p *Plan) Verify(ctx context.Context, c *Certificate) (bound float64, err error) {
	job, err := p.certifiedJob(ctx, c)
	if err != nil {
		return 0, err
	}
	proved, err := c.proof.Prove(ctx, job.Problem, job.Settings.Threads)
	return proved.Bound, err
}

func (p *Plan) certifiedJob(ctx context.Context, c *Certificate) (*config.Job, error) {
	if c == nil || c.proof == nil {
		return nil, fault.New("there is no certificate to verify").Fixf("read one with ReadCertificate")
	}
	return pipeline.WithCertifiedPhases(ctx, p.Job, c.proof, c.path)
}
