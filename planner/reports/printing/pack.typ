// The look of the print pack. pdf.py gives the pages, as print_page.py describes them.
#let pack = json(bytes(sys.inputs.pack))
#let ink = rgb("1f3a5f")
#let alarm = rgb("b00020")
#let faint = luma(85)
// The size of the letters and the room around a row, the roomiest first.
#let prints = ((9pt, 6pt), (8.5pt, 4pt), (7.5pt, 2.6pt))
#let table-height = 645pt // under two lines of notes
#let note-letters = 115 // on a line
#let most-rows-kept-together = 25
#let most-letters = 40 // columns of names share their room by their longest, up to this

#set document(title: pack.name)
// The first that the computer has. For any other letter Typst finds a font that has it.
#let families = ("Noto Sans", "Arial", "Liberation Sans", "DejaVu Sans", "Noto Sans CJK SC")
#set text(font: families, size: 9pt, number-width: "tabular")
#set par(leading: 0.5em, spacing: 0.8em)
#show regex("[[:alnum:]_]{24}"): code => code + sym.zws // a long code may wrap too

#let lines(words) = words.split("\n")
#let letters(words) = calc.max(..lines(words).map(line => line.clusters().len()))

// Estimated, because measuring each print takes three times as long.
#let height(groups, size, pad) = {
  let of(count) = 2 * pad + (1.25 * count - 0.52) * size
  let row-height(row) = of(calc.max(..row.cells.map(cell => lines(cell).len() + int(letters(cell) * size > 350pt))))
  groups.map(group => {
    let rows = group.rows.map(row-height).sum()
    if "\n" in group.label { calc.max(rows, of(lines(group.label).len())) } else { rows + of(1) }
  }).sum()
}

#let schedule(sheet) = {
  // A label of two lines has a column of its own, and one of one line a row.
  let has-column = sheet.groups.any(group => "\n" in group.label)
  let headings = sheet.headings.slice(if has-column { 0 } else { 1 })
  let width(x, heading) = {
    if heading.kind != "text" { return if heading.kind == "blank" { 19mm } else { auto } }
    let cells = sheet.groups.map(group => group.rows.map(row => row.cells.at(x - int(has-column))))
    let longest = calc.max(heading.name.len(), ..cells.flatten().map(letters))
    (calc.min(longest, most-letters) + 3) * 1fr
  }
  // Over times and figures, a heading takes two lines rather than more room.
  let title(heading) = if heading.kind in ("text", "code") { heading.name } else { heading.name.replace(" ", "\n", count: 1) }
  let note-lines = (sheet.alerts + sheet.notes).map(note => calc.ceil(letters(note) / note-letters)).sum(default: 0)
  let room = table-height - 14pt * calc.max(note-lines - 2, 0)
  let fitting = prints.find(print => height(sheet.groups, ..print) < room)
  let (size, pad) = if fitting == none { prints.at(1) } else { fitting }
  set text(size: size)
  table(
    columns: headings.enumerate().map(pair => width(..pair)),
    align: headings.map(heading => horizon + if heading.kind == "number" { right } else { left }),
    inset: (x: 4.5pt, y: pad),
    stroke: (x, y) => if headings.at(x).kind == "blank" { 0.5pt + faint } else { (bottom: 0.3pt + luma(190)) },
    table.header(..headings.map(heading => table.cell(fill: luma(228), strong(title(heading))))),
    ..for group in sheet.groups {
      let rule = table.hline(stroke: 1pt + ink)
      if has-column {
        let is-long = group.rows.len() > most-rows-kept-together
        (rule, table.cell(rowspan: group.rows.len(), breakable: is-long, align: top, strong(group.label)))
      } else if group.label != "" {
        (table.header(level: 2, rule, table.cell(colspan: headings.len(), strong(group.label))),)
      }
      for row in group.rows {
        let fill = if row.is_minor { faint } else { black }
        row.cells.map(words => table.cell(breakable: false, text(fill: fill, words)))
      }
    },
    table.hline(stroke: 1pt + ink),
  )
}

#let overview(sheet) = {
  set text(size: 9.5pt)
  par(sheet.about)
  let figure((name, value)) = stack(spacing: 7pt, text(fill: faint, name), text(size: 15pt, value))
  let figures = sheet.figures.pairs()
  block(above: 14pt, grid(columns: figures.map(_ => 1fr), ..figures.map(figure)))
  for section in sheet.sections {
    block(above: 18pt, below: 8pt, text(size: 11.5pt, weight: "bold", fill: ink, section.title))
    for sentence in section.sentences { par(sentence) }
    if section.rows.len() == 0 { continue }
    let is-wide = section.columns.len() > 9
    set text(size: if is-wide { 8pt } else { 9pt })
    let title(name) = if is-wide { name.replace(" ", "\n", count: 1) } else { name }
    table(
      columns: section.columns.len(),
      align: (x, y) => horizon + if x == 0 { left } else { right },
      inset: (x: if is-wide { 3pt } else { 7pt }, y: 4pt),
      stroke: (x, y) => (bottom: 0.3pt + luma(190)),
      ..section.columns.map(name => table.cell(fill: luma(228), strong(title(name)))),
      ..section.rows.flatten(),
    )
  }
}

// Long names wrap, so only measuring tells whether it must be shrunk.
#let on-one-page(body) = layout(room => {
  let whole = block(width: room.width, body)
  scale(calc.min(room.height / measure(whole).height, 1) * 100%, reflow: true, whole)
})

#let sheet-of-paper(title, warning, body) = page(
  paper: "a4",
  margin: (x: 12mm, top: 22mm, bottom: 18mm),
  header: {
    text(size: 13pt, weight: "bold", fill: ink, title)
    if warning != "" {
      h(1fr)
      box(text(weight: "bold", fill: alarm, warning))
    }
  },
  footer: context grid(
    columns: (1fr, auto, auto),
    column-gutter: 2em,
    strong(pack.name),
    pack.status,
    counter(page).display((number, last) => [Page #number of #last], both: true),
  ),
  {
    place(hide(heading(title))) // the reader's bookmark
    body
  },
)

#for sheet in pack.pages {
  sheet-of-paper(sheet.title, if sheet.kind == "summary" { "" } else { pack.warning }, {
    for alert in sheet.alerts { par(text(weight: "bold", fill: alarm, alert)) }
    for note in sheet.notes { par(note) }
    if sheet.groups.len() > 0 { schedule(sheet) }
  })
}
#if pack.overview != none {
  sheet-of-paper(pack.overview.title, pack.warning, on-one-page(overview(pack.overview)))
}
