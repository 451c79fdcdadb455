package hierarchy

// Sections is an index as flat arrays.
type Sections struct{}

func (m *metric[W]) store(*Sections) {}
