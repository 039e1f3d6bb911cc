// The calculation report, as PDF or HTML. Only the mathematics, which the engine writes, is evaluated.
#let data = json(bytes(sys.inputs.report))
#let about = data.title
// Calls the first function for HTML and the second for PDF.
#let web(body, paged) = context if target() == "html" { body() } else { paged() }
#let tag(name, class, body) = html.elem(name, attrs: (class: class), body)

#let ink = rgb("#1f2933")
#let grey = rgb("#5b6672")
#let navy = rgb("#1f3a5f")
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
    () => text(fill: tones.at(tone).first(), weight: if word == "advisory" { "regular" } else { "bold" }, shown),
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
      inset: (x: 5pt, y: 2.8pt),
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

#let equation(chain, room: none) = {
  let stages = chain.enumerate().map(((i, (stage, long))) => {
    let shown = if i == chain.len() - 1 { "bold(upright(" + stage + "))" } else { stage }
    (if i > 0 { "= " + shown } else { shown }, long)
  })
  web(
    () => stages.map(((stage, _)) => eval("$display(" + stage + ")$")).join(" "),
    () => stages.map(((stage, long)) => (if long { fitted.with(room: room) } else { box })(eval("$" + stage + "$"))).join([ ]),
  )
}

#let steps(lines) = web(
  () => tag("table", "steps", lines
    .map(line => html.elem("tr", tag("td", "small", line.title) + tag("td", "math", equation(line.chain)) + tag("td", "small figure", line.clause)))
    .join()),
  () => {
    set text(size: 8.3pt)
    set par(leading: 0.55em)
    show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
    show math.equation: math.display
    table(
      columns: (25%, 1fr, 10.5%),
      align: (left + horizon, left + horizon, right + horizon),
      inset: (x: 2pt, y: 2.3pt),
      stroke: (_, _) => (bottom: rule),
      ..lines
        .map(line => {
          let cell = table.cell.with(breakable: false)
          let no-clause = line.clause == ""
          let math = cell(colspan: if no-clause { 2 } else { 1 }, equation(line.chain, room: if no-clause { 130mm } else { 111mm }))
          (cell(small(line.title)), math) + if no-clause { () } else { (cell(small(line.clause)),) }
        })
        .flatten(),
    )
  },
)

#let bullets(title, items) = if items.len() > 0 {
  heading(level: 2, title)
  list(..items)
}

#let checks(rows) = sheet(
  ("Check", "At", "Value", "Limit", "Ratio", "Result", "Clause"),
  rows.map(check => (if check.governs { strong(check.title) } else { check.title }, check.where, check.value, check.limit, check.ratio, status(check.status), check.clause)),
  numeric: (2, 3, 4),
)

#let inputs(member) = {
  pairs(member.inputs)
  for (name, value) in member.lists { par(small(name) + " " + value) }
}

#let cautions(member) = if member.warnings.len() > 0 {
  let items = list(..member.warnings)
  web(
    () => tag("div", "verdict incomplete", items),
    () => block(width: 100%, fill: tones.incomplete.last(), inset: 5pt, text(size: 8.5pt, items)),
  )
}

// A member on one page, scaled down if it does not fit.
#let brief(member) = {
  heading(level: 1, member.name + " · " + member.subtitle)
  let body = {
    verdict(member.verdict, member.headline)
    cautions(member)
    checks(member.leading)
    inputs(member)
    pictures(member.drawings.slice(0, calc.min(member.drawings.len(), 3)))
    list(..member.assumptions)
  }
  web(() => body, () => layout(room => {
    let whole = block(width: room.width, breakable: false, body)
    let fraction = (room.height - 30pt) / measure(whole).height
    if fraction < 1 { scale(fraction * 100%, origin: top + left, reflow: true, whole) } else { whole }
  }))
}

#let full(member) = {
  let abridged = member.leading.len() < member.checks.len()
  heading(level: 1, member.name + " · " + member.subtitle)
  verdict(member.verdict, member.headline)
  cautions(member)
  checks(member.leading)
  if abridged { small("This table shows the worst result of each check, and every failure. The full list is under “All checks”.") }
  pictures(member.drawings)
  heading(level: 2, "Inputs")
  inputs(member)
  bullets("Assumptions and defaults", member.assumptions)
  bullets("Not checked", member.unchecked)
  heading(level: 2, "Calculation")
  web(() => tag("p", "small", member.units), () => block(sticky: true, small(member.units)))
  for results in member.patterns {
    heading(level: 3, results.title)
    sheet(results.header, results.rows, numeric: range(2, 7))
  }
  for part in member.parts {
    if part.lines.len() > 0 {
      heading(level: 3, part.title)
      if part.remark != "" { web(() => tag("p", "small", part.remark), () => block(sticky: true, small(part.remark))) }
      steps(part.lines)
    } else {
      par(strong(part.title + ". ") + part.remark)
    }
  }
  for results in member.integrations {
    heading(level: 3, results.title)
    let content-table = sheet(results.header, results.rows, numeric: range(1, 10))
    web(() => content-table, () => block(breakable: false, content-table))
  }
  if member.tables.len() > 0 { heading(level: 2, "Results") }
  for results in member.tables {
    let content-table = sheet(results.header, results.rows, numeric: range(if results.title == "Sections" { 2 } else { 1 }, 9))
    web(() => content-table, () => block(breakable: results.rows.len() > 12, content-table))
  }
  pictures(member.charts)
  if abridged {
    heading(level: 2, "All checks")
    checks(member.checks)
  }
  if member.factored.rows.len() > 0 {
    heading(level: 2, "Factored moments")
    if member.combined { sheet(member.factored.header, member.factored.rows, numeric: (2, 3), stretch: 1) } else { list(..member.governing) }
  }
}

// The page on which the calculation for a row of the summary starts.
#let page-of(summary, row) = web(() => "", () => {
  let place = summary.places.at(row)
  let number = if place == none { "" } else if data.first_page != none { summary.at("pages", default: summary.places).at(row) } else {
    query(heading.where(level: 1)).at(place + 1).location().page()
  }
  box(width: 2em, align(right, [#number]))
})

#let summary-table(summary) = {
  heading(level: 1, "Summary")
  verdict(summary.verdict, summary.headline)
  let content-table = sheet(
    ("Member", "Where", "Code", "Size", "Bars", "Verdict", "Governing check", "Ratio", "Strength", web(() => "", () => "Page")),
    summary.rows.enumerate().map(((i, row)) => (..row.slice(0, 5), status(row.at(5).at(0), tone: row.at(5).at(1)), row.at(6), row.at(7), status(row.at(8)), page-of(summary, i))),
    numeric: (7, 9),
    stretch: 6,
  )
  web(() => content-table, () => text(size: 7.5pt, content-table))
  bullets("Errors", summary.errors)
  bullets("Notes", summary.notes)
}

#let fields = (("Project", about.project), ("Job", about.job), ("Rev.", about.revision), ("By", about.by), ("Checked", about.checked), ("Date", about.date), ("Version", about.version))

#let logo = if sys.inputs.logo == "" { () } else { (image(bytes(sys.inputs.logo), format: "svg", height: 22pt, alt: "Logo"),) }

#let title-block = context {
  set text(size: 8.5pt)
  let number = if data.first_page == none {
    str(here().page()) + " of " + str(counter(page).final().first())
  } else { str(here().page() + data.first_page - 1) }
  let field((name, value)) = {
    set par(leading: 0.2em)
    block(height: 6pt, below: 1pt, text(size: 6.5pt, fill: grey, name))
    block(height: 14pt, above: 0pt, clip: true, align(horizon, text(size: if value.len() > 48 { 6.5pt } else { 9pt }, value)))
  }
  table(
    columns: logo.map(_ => auto) + (3fr, 1.1fr, 0.6fr, 1.1fr, 1.1fr, 1.2fr, 1.2fr, 1.05fr),
    inset: (x: 5pt, top: 3pt, bottom: 0pt),
    stroke: 0.5pt + ink,
    ..logo.map(picture => table.cell(inset: 1pt, picture)),
    ..(fields + (("Page", number),)).map(field),
  )
}

#let body = {
  let parts = if data.summary == none { () } else { (summary-table(data.summary),) }
  (parts + data.members.map(if data.brief { brief } else { full })).join(web(() => html.elem("hr"), () => pagebreak()))
}

#set document(title: ("Calculation", about.project).filter(part => part != "").join(": "))
#set smartquote(enabled: false)
#web(
  () => {
    html.elem("style", sys.inputs.style)
    tag("header", "title-block", logo.join() + fields.map(((name, value)) => html.elem("div", small(name) + html.elem("div", value))).join())
    body
    tag("footer", "small", about.scope)
  },
  () => {
    set text(font: ("Libertinus Serif",) + json(bytes(sys.inputs.fonts)), size: 9pt, fill: ink)
    set page(
      paper: data.paper,
      margin: (x: 16mm, top: 25mm, bottom: 16mm),
      header: title-block,
      header-ascent: 9pt,
      footer: context {
        let current = query(heading.where(level: 1)).filter(title => title.location().page() <= here().page())
        small([#about.scope #h(1fr) #box(height: 8pt, clip: true, current.last().body)])
      },
    )
    set block(spacing: 7pt)
    set list(spacing: 4pt, indent: 2pt)
    set par(leading: 0.45em, spacing: 6pt)
    show heading: set text(fill: navy)
    show heading.where(level: 1): set text(size: 15pt)
    show heading.where(level: 2): set text(size: 11pt)
    show heading.where(level: 2): set block(above: 11pt, below: 5pt)
    show heading.where(level: 3): set text(size: 9.5pt)
    show heading.where(level: 3): set block(above: 8pt, below: 3pt)
    body
  },
)
