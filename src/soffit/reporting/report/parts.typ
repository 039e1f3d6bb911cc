// The tables, pictures and equations that a report is made of, for both PDF and HTML.
// Calls the first function for HTML and the second for PDF.
#let web(body, paged) = if sys.inputs.format == "html" { body() } else { paged() }
#let tag(name, class, body) = html.elem(name, attrs: (class: class), body)

#let ink = rgb("#1f2933")
#let grey = rgb("#5b6672")
#let navy = rgb("#1f3a5f")
#let shade = rgb("#f1f4f7")
#let rule = 0.4pt + rgb("#c5ccd4")
#let tones = (
  pass: (rgb("#14602f"), rgb("#e4f3e9")),
  fail: (rgb("#a51f18"), rgb("#fce6e4")),
  error: (rgb("#a51f18"), rgb("#fce6e4")),
  incomplete: (rgb("#7a4e00"), rgb("#fdf1d3")),
  "not checked": (rgb("#7a4e00"), rgb("#fdf1d3")),
  advisory: (grey, white),
)

#let status(word, tone: none) = {
  let tone = if tone == none { word } else { tone }
  let shown = if word in ("fail", "error") { upper(word) } else { word }
  web(
    () => tag("span", "status " + tone.replace(" ", "-"), shown),
    () => text(fill: tones.at(tone).first(), weight: if tone == "advisory" { "regular" } else { "bold" }, shown),
  )
}

#let small(body) = web(() => tag("span", "small", body), () => text(size: 8pt, fill: grey, body))

// A table. The columns listed in `numeric` are aligned to the right, and the column at `stretch` gets the spare width.
#let sheet(header, rows, numeric: (), stretch: 0) = web(
  () => {
    let cell(name, index, body) = tag(name, if index in numeric { "figure" } else { "text" }, body)
    let line(name, cells) = html.elem("tr", cells.enumerate().map(((i, body)) => cell(name, i, body)).join())
    html.elem("table", html.elem("thead", line("th", header)) + html.elem("tbody", rows.map(row => line("td", row)).join()))
  },
  () => {
    set text(size: 8.5pt)
    table(
      columns: range(header.len()).map(i => if i == stretch { 1fr } else { auto }),
      align: (x, _) => if x in numeric { right } else { left },
      inset: (x: 4pt, y: 2.4pt),
      stroke: (_, y) => (bottom: if y == 0 { 0.7pt + ink } else { rule }),
      table.header(..header.map(strong)),
      ..rows.flatten(),
    )
  },
)

#let verdict((word, tone), lines) = web(
  () => tag("div", "verdict " + tone, html.elem("strong", upper(word)) + html.elem("span", lines.map(line => [#line]).join(linebreak()))),
  () => {
    let (colour, fill) = tones.at(tone)
    block(width: 100%, fill: fill, stroke: (left: 3pt + colour), inset: (x: 9pt, y: 7pt), grid(
      columns: (auto, 1fr),
      column-gutter: 12pt,
      align: horizon,
      text(size: 14pt, weight: "bold", fill: colour, upper(word)), text(size: 10pt, lines.map(line => [#line]).join(linebreak())),
    ))
  },
)

#let pictures(items) = web(
  () => tag("div", "pictures", items
    .map(item => tag("figure", if item.wide { "wide" } else { "half" }, {
      image(bytes(item.svg), format: "svg", alt: item.caption)
      html.elem("figcaption", item.caption)
    }))
    .join()),
  () => grid(columns: (1fr, 1fr), column-gutter: 8pt, row-gutter: 7pt, ..items.map(item => grid.cell(
    colspan: if item.wide { 2 } else { 1 },
    breakable: false,
    stack(spacing: 3pt, text(size: 8.5pt, weight: "bold", item.caption), image(bytes(item.svg), format: "svg", width: 100%)),
  ))),
)

#let pairs(items) = web(
  () => tag("dl", "pairs", items.map(((key, value)) => html.elem("div", html.elem("dt", key) + html.elem("dd", value))).join()),
  () => {
    set text(size: 8.5pt)
    let height = calc.ceil(items.len() / 3)
    let cells = range(height).map(row => range(3).map(column => items.at(column * height + row, default: ("", ""))))
    table(
      columns: (auto, 1fr) * 3,
      inset: (x, _) => (left: if x in (2, 4) { 9pt } else { 0pt }, right: 5pt, y: 2.4pt),
      stroke: (_, _) => (bottom: rule),
      ..cells.flatten().enumerate().map(((i, cell)) => if calc.even(i) { text(fill: grey, cell) } else { cell }),
    )
  },
)

// An expression that is a little too wide is shrunk. One that is much too wide breaks at its operators.
#let fitted(stage, room: none) = context {
  let excess = measure(stage).width / room
  if excess <= 1 { box(stage) } else if excess < 1.25 { box(text(size: 1em / excess, stage)) } else { stage }
}

// A line of working, in the pieces that it may break between. A piece is its mathematics, and whether it is long.
#let equation(pieces, room: none) = web(
  () => pieces.map(((piece, _)) => eval("$display(" + piece + ")$")).join(" "),
  () => pieces.map(((piece, long)) => (if long { fitted.with(room: room) } else { box })(eval("$" + piece + "$"))).join([ ]),
)

// The comparison that ends a block, and its outcome in the colour of its status.
#let concluded(ending) = {
  let comparison = if ending.comparison != "" { eval("$" + ending.comparison + "$") + [, ] }
  comparison + status(ending.outcome, tone: ending.status)
}

#let steps(lines, conclusions) = web(
  () => {
    let row(class, step, body) = tag("tr", class, tag("td", "small", step.title) + tag("td", "math", body) + tag("td", "small figure", step.clause))
    let rows = lines.map(line => row("step", line, equation(line.pieces))) + conclusions.map(ending => row("conclusion", ending, concluded(ending)))
    tag("table", "steps", rows.join())
  },
  () => {
    set text(size: 8pt)
    set par(leading: 0.5em)
    show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
    show math.equation: math.display
    table(
      columns: (26%, 1fr, 10.5%),
      align: (left + horizon, left + horizon, right + horizon),
      inset: (x: 2pt, y: 2pt),
      stroke: (_, _) => (bottom: rule),
      ..lines
        .map(line => {
          let cell = table.cell.with(breakable: false)
          let no-clause = line.clause == ""
          let math = cell(colspan: if no-clause { 2 } else { 1 }, equation(line.pieces, room: if no-clause { 128mm } else { 109mm }))
          (cell(text(size: 7.5pt, fill: grey, line.title)), math) + if no-clause { () } else { (cell(text(size: 7.5pt, fill: grey, line.clause)),) }
        })
        .flatten(),
      ..conclusions
        .map(ending => (strong(text(size: 8pt, ending.title)), concluded(ending), small(ending.clause)).map(table.cell.with(breakable: false, fill: shade)))
        .flatten(),
    )
  },
)

#let bullets(title, items) = if items.len() > 0 {
  heading(level: 2, title)
  web(() => list(..items), () => text(size: 8.3pt, list(spacing: 3.5pt, ..items)))
}

// A table with a title. One that is short stays on one page.
#let titled(grid, level: 3, numeric: (), stretch: 0) = {
  if level != none { heading(level: level, grid.title) }
  let body = sheet(grid.header, grid.rows, numeric: numeric, stretch: stretch)
  web(() => body, () => block(breakable: grid.rows.len() > 12, body))
}

// A remark that stays with whatever follows it.
#let lead(body) = web(() => tag("p", "small", body), () => block(sticky: true, spacing: 4pt, small(body)))
