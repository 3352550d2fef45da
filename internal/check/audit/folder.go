package audit

import (
	"github.com/pitplan/pitplan/config"
	"github.com/pitplan/pitplan/internal/check/certificate"
	"github.com/pitplan/pitplan/internal/write/output"
)

// WriteFiles adds every output of the audit. proof gives the bound's certificate, and is nil if there is none.
func (r *Result) WriteFiles(draft output.Draft, job *config.Job, proof func() *certificate.Certificate) error {
	if err := draft.Write(output.ViolationsFile, r.WriteViolations); err != nil {
		return err
	}
	if err := draft.Write(output.ComparisonFile, r.WriteComparison); err != nil {
		return err
	}
	if err := draft.Write(output.ReportFile, r.Report(job).Write); err != nil {
		return err
	}
	if proof != nil {
		if err := draft.WriteJSON(certificate.FileName, proof()); err != nil {
			return err
		}
	}
	return draft.WriteJSON(output.SummaryFile, r)
}
