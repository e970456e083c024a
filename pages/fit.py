import streamlit as st

from core.base.words import count
from core.fit.wording import ASSUMPTIONS
from core.tables.writing import file_stem
from pages.ui.canvas import draw_chart, draw_table
from pages.ui.downloads import csv_button
from pages.ui.markup import bullets, md
from pages.views.fit import charts as views
from pages.views.fit.log import after_failure_box, fitted, offer_remedies, open_desk
from pages.views.fit.sending import sending_box

st.title("What do our records say about wear?", anchor=False)
desk = open_desk()
report = fitted(desk)
offer_remedies(desk, report)

fits = {fit.name: fit for fit in sorted(report.fits, key=lambda fit: -fit.failures)}
fit = report.fits[0]
if len(fits) > 1:
    draw_table(views.headline(report), views.overview(report, list(fits.values())))
    fit = fits[st.selectbox("Look closer at", list(fits), key=f"fit-shown-{desk.kind}", width=400)]

st.subheader(md(f"{fit.name}: {count(fit.failures, 'failure')}, {count(fit.survivors, 'survivor')}"), anchor=False)
with st.container(key="answer"):
    st.markdown(f"**{md(fit.verdict)}**")
figures = views.figures(report, fit)
if report.kind == "states" and figures:
    draw_table("How long each state lasts", views.figures_table(figures))
elif figures:
    with st.container(gap="xxsmall"):
        with st.container(horizontal=True):
            for each in figures:
                st.metric(
                    each.label,
                    md(each.value),
                    md(each.bounds),
                    "off",
                    delta_arrow="off",
                    help=md(each.help),
                    border=True,
                    height="stretch",
                )
        st.caption("Under each figure are its 90 % bounds.")
if report.kind == "repairs" and fit.failures:
    after_failure_box(desk, fit)
if fit.notes:
    st.info(bullets(fit.notes))

chart = views.check_chart(report, fit)
if chart:
    draw_chart(chart, "fit-chart")
if fit.values.get("transitions"):
    draw_table("Where the reading goes by the next inspection", views.transitions(fit))

with st.container(horizontal=True):
    csv_button("Fits as CSV", f"{report.kind}-fits", report.frame)
    if chart and chart.table is not None:
        csv_button("Chart as CSV", file_stem(f"{fit.name} {chart.title}"), chart.table.copy)

st.subheader("Use these values", anchor=False)
sending_box(report, fit.name, is_sample=desk.source is None)

with st.expander("Assumptions and certainty", icon=":material/info:"):
    st.markdown(bullets(ASSUMPTIONS[report.kind]))
