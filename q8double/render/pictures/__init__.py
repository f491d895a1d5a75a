"""Pictures: braids, fusion trees and graphs as TikZ and SVG, and the Shor histogram."""
