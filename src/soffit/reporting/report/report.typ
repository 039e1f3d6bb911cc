// The calculation report, as PDF or HTML. Only the mathematics, which the engine writes, is evaluated.
#import "parts.typ": *
#let data = json(bytes(sys.inputs.report))

#let checks(rows) = sheet(
  ("Check", "At", "Value", "Limit", "Ratio", "Result", "Clause"),
  rows.map(check => (if check.governs { strong(check.title) } else { check.title }, check.where, check.value, check.limit, check.ratio, status(check.status), check.clause)),
  numeric: (2, 3, 4),
)

#let inputs(member) = {
  pairs(member.inputs)
  for (name, value) in member.lists { par(small(name + ":") + " " + value) }
}

#let cautions(member) = if member.warnings.len() > 0 {
  let items = list(..member.warnings)
  web(
    () => tag("div", "verdict incomplete", items),
    () => block(width: 100%, fill: tones.incomplete.last(), inset: 5pt, text(size: 8.3pt, items)),
  )
}

// A member on one page. What does not fit is left out, from the least important. Only then is the page scaled down.
#let brief(member) = {
  heading(level: 1, member.name + " · " + member.subtitle)
  let body(with-sections, with-assumptions) = {
    verdict(member.verdict, member.headline)
    cautions(member)
    checks(member.leading)
    inputs(member)
    pictures(member.elevations + if with-sections or member.elevations.len() == 0 { member.sections } else { () })
    if with-assumptions { text(size: 8.3pt, list(spacing: 3.5pt, ..member.assumptions)) } else {
      small("The assumptions and defaults do not fit on this page. They are in the report that is not brief.")
    }
  }
  web(() => body(true, true), () => layout(room => {
    let wholes = ((true, true), (false, true), (false, false)).map(choice => block(width: room.width, breakable: false, body(..choice)))
    let fraction(whole) = (room.height - 30pt) / measure(whole).height
    let whole = wholes.find(whole => whole == wholes.last() or fraction(whole) >= 1)
    if fraction(whole) < 1 { scale(fraction(whole) * 100%, origin: top + left, reflow: true, whole) } else { whole }
  }))
}

#let results(member) = {
  if member.diagrams.len() > 0 {
    heading(level: 2, "Diagrams")
    pictures(member.diagrams)
  }
  if member.every_section.rows.len() > 0 {
    let rows = member.every_section.rows.map(row => (..row.slice(0, -1), status(row.last())))
    heading(level: 2, member.every_section.title)
    lead("M and V are the factored moment and shear. Each is followed by the design resistance.")
    titled(member.every_section + (rows: rows), level: none, numeric: range(1, 7), stretch: 7)
  }
  if member.tables.len() > 0 { heading(level: 2, "Results in service") }
  for grid in member.tables { titled(grid, level: none, numeric: range(if grid.title == "Sections" { 2 } else { 1 }, 9)) }
  if member.combined and member.factored.rows.len() > 0 { titled(member.factored, level: 2, numeric: (2, 3), stretch: 1) }
  if member.estimates.len() > 0 { pictures(member.estimates) }
}

#let working(member) = {
  heading(level: 2, "Calculation")
  lead(member.units + if data.length == "full" { "" } else { " Each check that is not advisory is worked at its governing section. The full report has all of them." })
  for grid in member.patterns { titled(grid, numeric: range(2, 7)) }
  for part in member.parts {
    if part.lines.len() + part.conclusions.len() > 0 {
      heading(level: 3, part.title)
      if part.remark != "" { lead(part.remark) }
      steps(part.lines, part.conclusions)
    } else {
      par(strong(part.title + ". ") + part.remark)
    }
  }
  for grid in member.integrations { titled(grid, numeric: range(1, 10)) }
}

#let calculation(member) = {
  heading(level: 1, member.name + " · " + member.subtitle)
  verdict(member.verdict, member.headline)
  cautions(member)
  if member.elevations.len() > 0 { pictures(member.elevations) }
  lead("The worst result of each check, and every failure:")
  checks(member.leading)
  pictures(member.sections)
  if member.design != none {
    bullets(member.design.title, member.design.notes)
    titled(member.design.bars, level: none, numeric: (4, 5, 6), stretch: 3)
    small(member.design.remark)
  }
  heading(level: 2, "Inputs")
  inputs(member)
  bullets("Assumptions and defaults", member.assumptions)
  bullets("Not checked", member.unchecked)
  results(member)
  working(member)
  if member.checks.len() > 0 {
    heading(level: 2, "All checks")
    checks(member.checks)
  }
}

// The page on which the calculation for a row of the summary starts.
#let page-of(summary, row) = web(() => "", () => context {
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

#let fields(about) = (("Project", about.project), ("Job", about.job), ("Rev.", about.revision), ("By", about.by), ("Checked", about.checked), ("Date", about.date), ("Version", data.version))

#let logo = if sys.inputs.logo == "" { () } else { (image(sys.inputs.logo, width: 66pt, height: 22pt, fit: "contain", alt: "Logo"),) }

#let title-block(about) = context {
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
    ..(fields(about) + (("Page", number),)).map(field),
  )
}

// The pages of the summary or of one member, under their own title block.
#let pages(about, name, body) = web(
  () => {
    tag("header", "title-block", logo.join() + fields(about).map(((name, value)) => html.elem("div", small(name) + html.elem("div", value))).join())
    body
  },
  () => page(header: title-block(about), footer: small([#data.scope #h(1fr) #box(height: 8pt, clip: true, name)]), body),
)

#let body = {
  let summary = if data.summary == none { () } else { (pages(data.title, "Summary", summary-table(data.summary)),) }
  let write = if data.length == "brief" { brief } else { calculation }
  let members = data.members.map(member => pages(member.title, member.name + " · " + member.subtitle, write(member)))
  (summary + members).join(web(() => html.elem("hr"), () => none))
}

#set document(title: ("Calculation", data.title.project).filter(part => part != "").join(": "))
#set smartquote(enabled: false)
#web(
  () => {
    html.elem("style", sys.inputs.style)
    body
    tag("footer", "small", data.scope)
  },
  () => {
    set text(font: ("Libertinus Serif",) + json(bytes(sys.inputs.fonts)), size: 9pt, fill: ink)
    set page(paper: data.paper, margin: (x: 16mm, top: 23mm, bottom: 15mm), header-ascent: 8pt)
    set block(spacing: 6pt)
    set list(spacing: 4pt, indent: 2pt)
    set par(leading: 0.45em, spacing: 6pt)
    show heading: set text(fill: navy)
    show heading.where(level: 1): set text(size: 15pt)
    show heading.where(level: 2): set text(size: 11pt)
    show heading.where(level: 2): set block(above: 9pt, below: 5pt)
    show heading.where(level: 3): set text(size: 9.5pt)
    show heading.where(level: 3): set block(above: 7pt, below: 3pt)
    body
  },
)
