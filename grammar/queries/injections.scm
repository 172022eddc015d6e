((specification) @injection.content
  (#offset! @injection.content 0 3 0 -2)
  (#set! injection.language "prolog"))
