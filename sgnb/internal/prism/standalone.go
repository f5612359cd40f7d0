package prism

import "github.com/sgnb/sgnb/sgnb/internal/model"

// StandsAlone reports whether the property's Text says all that it means in m. It does
// not if constants, formulas or labels came with it that m's property file does not have.
func (p *Property) StandsAlone(m *model.Model) bool {
	file, _ := m.PropertyFile.(*Properties)
	own := p.file.parsed
	return file == p.file || len(own.Constants)+len(own.Formulas)+len(own.Labels) == 0
}
