"""Contour maps of any quantity over two error rates. They know nothing of what is being mapped.

Put values on a grid into a `Field`, describe a `Chart` of it, and `draw` that.
`assets/maps.js` turns clicks and drags on the figure into edits of the view.
"""
