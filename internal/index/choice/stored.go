package choice

import "github.com/ppsp-pipe/ppsp/internal/core/layout"

func stored(*layout.Graph) *built { return nil }
