from dash import html

from mse_core.web.components.static_html import static_html


def test_text_and_attributes_stay_text_in_flattened_components():
    cell = html.Td(["<script>", html.Wbr(), None], title='" onload="x', className="a", hidden=False)
    markup = getattr(static_html(cell), "data-html")
    assert markup == '<td class="a" title="&#34; onload=&#34;x">&lt;script&gt;<wbr></td>'
