<?xml version='1.0' encoding='utf-8'?>
<TS version="2.1" language="ru">
  <context>
    <name>ThinningPlanner</name>
    <message>
      <source>% of the basal area on the worked ground</source>
      <translation>% от суммы площадей сечений на эксплуатационной площади</translation>
    </message>
    <message>
      <source>% of the whole basal area</source>
      <translation>% от всей суммы площадей сечений</translation>
    </message>
    <message>
      <source>% of the whole volume</source>
      <translation>% от всего запаса</translation>
    </message>
    <message>
      <source>(Parameter {name}.)</source>
      <translation>(Параметр {name}.)</translation>
    </message>
    <message>
      <source>(See also {names}.)</source>
      <translation>(См. также {names}.)</translation>
    </message>
    <message>
      <source>(empty)</source>
      <translation>(пусто)</translation>
    </message>
    <message>
      <source>(row {row})</source>
      <translation>(строка {row})</translation>
    </message>
    <message>
      <source>(upper bound)</source>
      <translation>(верхняя граница)</translation>
    </message>
    <message>
      <source>0 if the table has no header.</source>
      <translation>0, если в таблице нет заголовка.</translation>
    </message>
    <message>
      <source>A ? stands where some of the trees have no volume.</source>
      <translation>Знак ? стоит там, где у части деревьев нет объёма.</translation>
    </message>
    <message>
      <source>A ZIP file, a GeoPackage, or the path of a folder with any number of packages. The crews' decisions are obeyed, and the other trees keep the package's marks as far as the limits allow.</source>
      <translation>ZIP-архив, GeoPackage или путь к папке с любым числом пакетов. Решения бригад выполняются, а остальные деревья сохраняют отметки из пакета, насколько позволяют ограничения.</translation>
    </message>
    <message>
      <source>A basal area of {stocking} m²/ha is implausible for one stand.</source>
      <translation>Полнота {stocking} м²/га неправдоподобна для одного насаждения.</translation>
    </message>
    <message>
      <source>A cut of {share:.0f}% exposes them: cut less.</source>
      <translation>Выборка {share:.0f}% лишает их защиты: снизьте интенсивность.</translation>
    </message>
    <message>
      <source>A declination of {degrees:+g}° is subtracted.</source>
      <translation>Из них вычтено склонение {degrees:+g}°.</translation>
    </message>
    <message>
      <source>A field package opens in QField or Mergin Maps. The crew confirms or changes each mark, and you take the package back. The plan then changes only trees that were not visited.</source>
      <translation>Полевой пакет открывается в QField или Mergin Maps. Бригада подтверждает или меняет отметки, а вы загружаете пакет обратно. После этого план меняет только неосмотренные деревья.</translation>
    </message>
    <message>
      <source>A field with an earlier marking, such as “status”, which is changed as little as possible.</source>
      <translation>Поле с прежним отбором, например «status»; он меняется как можно меньше.</translation>
    </message>
    <message>
      <source>A folder for QField or Mergin Maps, in which the crew enters its decisions.</source>
      <translation>Папка для QField или Mergin Maps, в которую бригада вносит свои решения.</translation>
    </message>
    <message>
      <source>A forecast needs a growth figure. Give the stand's increment, or each tree's own.</source>
      <translation>Для прогноза нужны данные о приросте. Укажите прирост древостоя или прирост каждого дерева.</translation>
    </message>
    <message>
      <source>A forecast needs your own growth figure: the stand's increment, a field of cored trees' growth, or an earlier census in the survey.</source>
      <translation>Для прогноза нужны ваши данные о приросте: прирост насаждения, поле прироста по кернам или предыдущий перечёт в тех же данных.</translation>
    </message>
    <message>
      <source>A height class has over two columns. Give the species and the class in columns of their own.</source>
      <translation>На один разряд высот приходится больше двух столбцов. Укажите породу и разряд в отдельных столбцах.</translation>
    </message>
    <message>
      <source>A landing needs trails. Give the distance between parallel trails, or your own lines.</source>
      <translation>Для погрузочного пункта нужны волоки. Задайте расстояние между параллельными волоками или свои линии.</translation>
    </message>
    <message>
      <source>A layer with one point, or one crown, for each surveyed tree. It is never changed.</source>
      <translation>Слой с одной точкой или одной кроной на каждое учтённое дерево. Он никогда не изменяется.</translation>
    </message>
    <message>
      <source>A lower number is a better tree</source>
      <translation>Меньшее число — лучшее дерево</translation>
    </message>
    <message>
      <source>A lower storey is thinned and spaced with the trees above it.</source>
      <translation>Нижний ярус входит в отбор и в расчёт расстояний наравне с верхним.</translation>
    </message>
    <message>
      <source>A number for vigour, stem grade or value, or words for defects. Better trees are likelier to stay.</source>
      <translation>Число (жизненное состояние, сорт ствола, ценность) или пороки словами. Лучшие деревья остаются чаще.</translation>
    </message>
    <message>
      <source>A quotation mark in the file is never closed. Mend it, or save the table as XLSX.</source>
      <translation>В файле есть незакрытая кавычка. Исправьте её или сохраните таблицу в XLSX.</translation>
    </message>
    <message>
      <source>A raster of the bare ground (DTM). Trails are laid within the machine's slopes, and yours are checked. Tree tops bring the terrain that they were found with.</source>
      <translation>Растр рельефа (ЦМР). Волоки прокладываются в пределах допустимых для машины уклонов, а ваши проверяются. Для вершин берётся рельеф, по которому они найдены.</translation>
    </message>
    <message>
      <source>A row with an empty cell belongs to the plot above it.</source>
      <translation>Строка с пустой ячейкой относится к пробной площади, указанной выше.</translation>
    </message>
    <message>
      <source>A shapefile cuts texts at 254 bytes, which shortens some in: {names}. A GeoPackage keeps them whole.</source>
      <translation>Шейп-файл обрезает текст до 254 байт, поэтому сокращены значения в полях: {names}. GeoPackage сохраняет их целиком.</translation>
    </message>
    <message>
      <source>A skid trail is not open. Protected trees in its way: {count}. Move the trail, or release them.</source>
      <translation>Волок непроезжий. Сохраняемых деревьев на его пути: {count}. Сдвиньте волок или разрешите их рубку.</translation>
    </message>
    <message>
      <source>A skid trail runs into a keep-zone, and is not open there. Move the trail, or draw your own lines.</source>
      <translation>Волок заходит на участок без рубки, и проезда там нет. Сдвиньте волок или начертите свои линии.</translation>
    </message>
    <message>
      <source>A start, not a norm: {choices}.</source>
      <translation>Для начала, не норматив: {choices}.</translation>
    </message>
    <message>
      <source>A survey from above misses trees under the canopy. They are not in the cut list, and may stand closer than δ.</source>
      <translation>Съёмка сверху не видит деревьев под пологом. Их нет в ведомости рубки, и они могут стоять ближе δ.</translation>
    </message>
    <message>
      <source>A target of {target} m²/ha looks like a relative density. Give it in m²/ha, or give a share to keep.</source>
      <translation>Цель {target} м²/га похожа на относительную полноту. Задайте абсолютную, в м²/га, или оставляемую долю.</translation>
    </message>
    <message>
      <source>A target per hectare depends on it.</source>
      <translation>От этого зависит цель на гектар.</translation>
    </message>
    <message>
      <source>A target, δ and normal basal area for single stands or plots, by name. They overrule the fields and the common values.</source>
      <translation>Цель, δ и нормальная сумма площадей сечений для отдельных выделов или пробных площадей, по названию. Они важнее полей слоя и общих значений.</translation>
    </message>
    <message>
      <source>A tree counts as dead if any of these fields says so.</source>
      <translation>Дерево считается сухостоем, если на это указывает хотя бы одно из этих полей.</translation>
    </message>
    <message>
      <source>A winding line is only as good as the trees' positions and the machine's GNSS.</source>
      <translation>Извилистый волок точен лишь настолько, насколько точны координаты деревьев и ГНСС машины.</translation>
    </message>
    <message>
      <source>About {share:.0f}% of the trees stand in patches that are nearly cleared.</source>
      <translation>Около {share:.0f}% деревьев стоят в куртинах, которые вырубаются почти целиком.</translation>
    </message>
    <message>
      <source>Add to the map</source>
      <translation>Добавить на карту</translation>
    </message>
    <message>
      <source>Adds a simulated mixed stand of 1,000 trees, and marks it.</source>
      <translation>Добавляет смоделированное смешанное насаждение из 1000 деревьев и выполняет в нём отбор.</translation>
    </message>
    <message>
      <source>Adjoining stands with fewer than {trees} trees: {count}, and the limit is {limit}. They look like crowns or the cells of a grid. Merge them into stands, or choose another layer.</source>
      <translation>Смежных выделов, где меньше {trees} деревьев: {count} при пределе {limit}. Похоже, это кроны или ячейки сетки. Объедините их в выделы или выберите другой слой.</translation>
    </message>
    <message>
      <source>Advanced</source>
      <translation>Дополнительно</translation>
    </message>
    <message>
      <source>After</source>
      <translation>После</translation>
    </message>
    <message>
      <source>Age and main species have no effect without a thinning guide.</source>
      <translation>Возраст и преобладающая порода не действуют без норматива рубок ухода.</translation>
    </message>
    <message>
      <source>Agreement</source>
      <translation>Совпадение</translation>
    </message>
    <message>
      <source>Agreement with the plugin (Cohen's kappa)</source>
      <translation>Совпадение с модулем (каппа Коэна)</translation>
    </message>
    <message>
      <source>Agreement with the plugin: {kappa:.2f}, where 0 is chance and 1 the same trees.</source>
      <translation>Совпадение с модулем: {kappa:.2f}, где 0 — как при случайном выборе, а 1 — те же деревья.</translation>
    </message>
    <message>
      <source>All files</source>
      <translation>Все файлы</translation>
    </message>
    <message>
      <source>All plots ({count})</source>
      <translation>Все пробные площади ({count})</translation>
    </message>
    <message>
      <source>All the limits hold, so the lightest cut wins.</source>
      <translation>Соблюдаются все пределы, поэтому действует самый щадящий.</translation>
    </message>
    <message>
      <source>Always cut</source>
      <translation>Всегда рубить</translation>
    </message>
    <message>
      <source>Always keep</source>
      <translation>Всегда оставлять</translation>
    </message>
    <message>
      <source>An expression that is true for living trees. If left empty, a status field is recognised.</source>
      <translation>Выражение, истинное для живых деревьев. Если оставить пустым, поле состояния распознаётся само.</translation>
    </message>
    <message>
      <source>An expression that is true for the crop trees that you chose yourself. No method cuts them.</source>
      <translation>Выражение, истинное для целевых деревьев, которые вы выбрали сами. Ни один способ их не вырубает.</translation>
    </message>
    <message>
      <source>An expression that is true for trees that must go. They count toward the removal.</source>
      <translation>Выражение, истинное для деревьев, которые нужно вырубить. Они входят в выборку.</translation>
    </message>
    <message>
      <source>An expression that is true for trees that must stay, such as dbh_cm &gt; 60. It beats the cut rules.</source>
      <translation>Выражение, истинное для деревьев, которые должны остаться, например dbh_cm &gt; 60. Оно сильнее правил рубки.</translation>
    </message>
    <message>
      <source>An expression that is true for trees under the canopy. They are set aside as undergrowth is.</source>
      <translation>Выражение, истинное для деревьев под пологом. Как и тонкомер, они остаются и не входят в расчёт.</translation>
    </message>
    <message>
      <source>And {count} more: see the field “breach” of the checked layer.</source>
      <translation>И ещё {count}: см. поле «breach» в слое проверки.</translation>
    </message>
    <message>
      <source>Appendix</source>
      <translation>Приложение</translation>
    </message>
    <message>
      <source>Are the heights in “{name}” in units of {metres:.4g} m? Its CRS suggests so, and the slopes rest on it. If not, give the layer a CRS with the true unit of height.</source>
      <translation>Высоты в «{name}» даны в единицах по {metres:.4g} м? На это указывает система координат, и на этом основаны уклоны. Если нет, задайте слою систему координат с верной единицей высоты.</translation>
    </message>
    <message>
      <source>Area, ha</source>
      <translation>Площадь, га</translation>
    </message>
    <message>
      <source>Article: genetic algorithm</source>
      <translation>Статья: генетический алгоритм</translation>
    </message>
    <message>
      <source>Article: strict model</source>
      <translation>Статья: строгая модель</translation>
    </message>
    <message>
      <source>As marked, % of the listed trees' basal area</source>
      <translation>По отметкам, % от суммы площадей сечений деревьев из списка</translation>
    </message>
    <message>
      <source>As marked, % of the listed trees' volume</source>
      <translation>По отметкам, % от запаса деревьев из списка</translation>
    </message>
    <message>
      <source>As planned</source>
      <translation>По плану</translation>
    </message>
    <message>
      <source>As with grades where class 1 is the best.</source>
      <translation>Как в шкалах, где 1-й класс — лучший.</translation>
    </message>
    <message>
      <source>At this basal area the plugin, too, leaves trees closer than δ.</source>
      <translation>При такой сумме площадей сечений и модуль оставляет деревья ближе δ.</translation>
    </message>
    <message>
      <source>At this spacing, less can stay than the target asks for.</source>
      <translation>При таком расстоянии нельзя оставить столько, сколько требует цель.</translation>
    </message>
    <message>
      <source>Azimuth</source>
      <translation>Азимут</translation>
    </message>
    <message>
      <source>Azimuth column</source>
      <translation>Столбец азимута</translation>
    </message>
    <message>
      <source>Azimuths and distances need the plot's centre in this CRS. Give it, or no CRS.</source>
      <translation>Для азимутов и расстояний нужен центр пробной площади в этой системе координат. Укажите его или уберите систему координат.</translation>
    </message>
    <message>
      <source>Back to the earlier trails</source>
      <translation>Вернуть прежние волоки</translation>
    </message>
    <message>
      <source>Basal area from the ground, m²/ha</source>
      <translation>Полнота по наземным замерам, м²/га</translation>
    </message>
    <message>
      <source>Basal area kept, %</source>
      <translation>Остаётся площади сечений, %</translation>
    </message>
    <message>
      <source>Basal area kept, m²/ha</source>
      <translation>Абсолютная полнота после, м²/га</translation>
    </message>
    <message>
      <source>Basal area left, m²/ha, unseen trees included</source>
      <translation>Полнота после рубки, м²/га, с невидимыми деревьями</translation>
    </message>
    <message>
      <source>Basal area penalty Λ₁</source>
      <translation>Штраф за площадь сечений Λ₁</translation>
    </message>
    <message>
      <source>Basal area to keep Δ</source>
      <translation>Оставляемая доля площади сечений Δ</translation>
    </message>
    <message>
      <source>Basal area to leave</source>
      <translation>Оставляемая полнота</translation>
    </message>
    <message>
      <source>Basal area to leave, m²/ha</source>
      <translation>Оставляемая абсолютная полнота, м²/га</translation>
    </message>
    <message>
      <source>Basal area {before} → {after} m²/ha, on {hectares} ha.</source>
      <translation>Полнота {before} → {after} м²/га на площади {hectares} га.</translation>
    </message>
    <message>
      <source>Basal area {before} → {after} m²/ha.</source>
      <translation>Полнота {before} → {after} м²/га.</translation>
    </message>
    <message>
      <source>Basal area, m²</source>
      <translation>Сумма площадей сечений, м²</translation>
    </message>
    <message>
      <source>Basal area, m²/ha</source>
      <translation>Абсолютная полнота, м²/га</translation>
    </message>
    <message>
      <source>Bearing</source>
      <translation>Азимут</translation>
    </message>
    <message>
      <source>Bearing, °</source>
      <translation>Азимут, °</translation>
    </message>
    <message>
      <source>Bearings count from magnetic north, with a declination of {degrees:+g}° (east is positive). Use the compass without correction.</source>
      <translation>Азимуты магнитные, при склонении {degrees:+g}° (восточное — со знаком плюс). Поправку в показания компаса вводить не нужно.</translation>
    </message>
    <message>
      <source>Bearings count from the grid's north, because no CRS places the trees on Earth.</source>
      <translation>Азимуты отсчитаны от севера координатной сетки: у деревьев нет системы координат, привязанной к местности.</translation>
    </message>
    <message>
      <source>Bearings count from true north. Allow for the magnetic declination on your compass.</source>
      <translation>Азимуты истинные. Работая с компасом или буссолью, учтите магнитное склонение.</translation>
    </message>
    <message>
      <source>Before</source>
      <translation>До</translation>
    </message>
    <message>
      <source>Before and after</source>
      <translation>До и после рубки</translation>
    </message>
    <message>
      <source>Before marking, answer the questions on how the trees are read.</source>
      <translation>Перед отбором ответьте на вопросы о том, как прочитаны деревья.</translation>
    </message>
    <message>
      <source>Beside the plugin's marking for the same basal area</source>
      <translation>Сравнение с отбором модуля при той же сумме площадей сечений</translation>
    </message>
    <message>
      <source>Best</source>
      <translation>Лучшее</translation>
    </message>
    <message>
      <source>Between</source>
      <translation>В пасеках</translation>
    </message>
    <message>
      <source>Between the crowns, the raster stays about {low:.0f} m up. If it is a surface (DSM), the trees come out too tall: give the terrain too.</source>
      <translation>Между кронами растр остаётся на высоте около {low:.0f} м. Если это поверхность (ЦММ), высоты деревьев завышены: укажите ещё и рельеф.</translation>
    </message>
    <message>
      <source>Boom's reach, m</source>
      <translation>Вылет манипулятора, м</translation>
    </message>
    <message>
      <source>Both are proven</source>
      <translation>Оба значения доказаны</translation>
    </message>
    <message>
      <source>Both cut</source>
      <translation>В рубку в обоих</translation>
    </message>
    <message>
      <source>Both cut {both} trees; only the checked marking cuts {theirs}, and only the plugin {ours}.</source>
      <translation>Деревьев в рубку в обоих отборах: {both}; только в проверяемом: {theirs}; только у модуля: {ours}.</translation>
    </message>
    <message>
      <source>Both keep</source>
      <translation>Оставлены в обоих</translation>
    </message>
    <message>
      <source>Breaches, tree by tree</source>
      <translation>Нарушения по деревьям</translation>
    </message>
    <message>
      <source>Breaches: {count}</source>
      <translation>Нарушений: {count}</translation>
    </message>
    <message>
      <source>Broad crowns seem to have several tops each. Look at the map, and if so set “Crown width, m”, perhaps to {width:g}.</source>
      <translation>Похоже, на широких кронах найдено по несколько вершин. Посмотрите на карту и, если это так, задайте «Ширина кроны, м», например {width:g}.</translation>
    </message>
    <message>
      <source>Buffer, m</source>
      <translation>Буфер, м</translation>
    </message>
    <message>
      <source>But in classes and categories 1 is usually the best, so poor trees may be favoured.</source>
      <translation>Но в классах и категориях лучшим обычно считается 1, поэтому преимущество могут получить худшие деревья.</translation>
    </message>
    <message>
      <source>But the dead trees have the best values, so poor trees may be favoured.</source>
      <translation>Но лучшие значения оказались у сухостоя, поэтому преимущество могут получить худшие деревья.</translation>
    </message>
    <message>
      <source>But the list holds more than was measured from the ground.</source>
      <translation>Но полнота по списку больше измеренной с земли.</translation>
    </message>
    <message>
      <source>But the marking needs a second look.</source>
      <translation>Но к отбору есть замечания.</translation>
    </message>
    <message>
      <source>By stand</source>
      <translation>По выделам</translation>
    </message>
    <message>
      <source>By the basal area from the ground, about {unseen:.1f} m²/ha stand unseen. They count as staying. Stems, diameters, species, spacing and m³ are those of the listed trees; a share of the volume includes a rough m³ for the unseen.</source>
      <translation>По наземным замерам около {unseen:.1f} м²/га сверху не видно. Эти деревья считаются оставленными. Число стволов, диаметры, породы, расстояния и м³ даны по деревьям списка; в долю запаса входит грубая оценка запаса невидимых.</translation>
    </message>
    <message>
      <source>By the basal area from the ground, about {unseen:.1f} m²/ha stand unseen. Those off the trails count as staying. Stems, diameters, species and spacing are those of the listed trees.</source>
      <translation>По наземным замерам около {unseen:.1f} м²/га сверху не видно. Вне волоков эти деревья считаются оставленными. Число стволов, диаметры, породы и расстояния даны по деревьям списка.</translation>
    </message>
    <message>
      <source>By the forecast, {who} thicken about {percent:.0f}% faster than {rival}.</source>
      <translation>По прогнозу {who} прирастают по диаметру примерно на {percent:.0f}% быстрее, чем {rival}.</translation>
    </message>
    <message>
      <source>By the forecast, {who} thicken about {percent:.0f}% slower than {rival}.</source>
      <translation>По прогнозу {who} прирастают по диаметру примерно на {percent:.0f}% медленнее, чем {rival}.</translation>
    </message>
    <message>
      <source>By the forecast, {who} thicken as fast as {rival}, to within 5%.</source>
      <translation>По прогнозу {who} прирастают по диаметру так же, как {rival}: разница не больше 5%.</translation>
    </message>
    <message>
      <source>By the guide</source>
      <translation>По нормативу</translation>
    </message>
    <message>
      <source>By the other measure, that is {share}.</source>
      <translation>По другому показателю это {share}.</translation>
    </message>
    <message>
      <source>By the raster's vertical CRS, the tallest trees are {stated:.0f} m. If the heights are in “{unit}”, they are {other:.0f} m. State the unit of the heights.</source>
      <translation>По системе высот растра самые высокие деревья — {stated:.0f} м. Если же единица высот — «{unit}», то {other:.0f} м. Укажите единицу высот.</translation>
    </message>
    <message>
      <source>By the stands' polygons</source>
      <translation>По контурам выделов</translation>
    </message>
    <message>
      <source>CRS</source>
      <translation>Система координат</translation>
    </message>
    <message>
      <source>CSV for Excel in</source>
      <translation>Язык Excel для CSV</translation>
    </message>
    <message>
      <source>Calliper: {number}</source>
      <translation>Вилка: {number}</translation>
    </message>
    <message>
      <source>Can stay</source>
      <translation>Можно оставить</translation>
    </message>
    <message>
      <source>Cancel</source>
      <translation>Отмена</translation>
    </message>
    <message>
      <source>Cancelled. Nothing was written.</source>
      <translation>Отменено. Ничего не записано.</translation>
    </message>
    <message>
      <source>Canopy height model, or surface (DSM)</source>
      <translation>Модель высот полога или поверхность (ЦММ)</translation>
    </message>
    <message>
      <source>Cell size</source>
      <translation>Размер ячейки</translation>
    </message>
    <message>
      <source>Centre lines. The trees on a trail are cut and count toward the removal.</source>
      <translation>Осевые линии. Деревья на волоке вырубаются и входят в выборку.</translation>
    </message>
    <message>
      <source>Change only what must be changed</source>
      <translation>Менять только необходимое</translation>
    </message>
    <message>
      <source>Changed by the crews</source>
      <translation>Изменили бригады</translation>
    </message>
    <message>
      <source>Changed by the plan to make up for it</source>
      <translation>Взамен изменил план</translation>
    </message>
    <message>
      <source>Changes this marking only as far as the target, δ and the rules demand.</source>
      <translation>Меняет этот отбор лишь настолько, насколько требуют цель, δ и правила.</translation>
    </message>
    <message>
      <source>Chart of diameters</source>
      <translation>График диаметров</translation>
    </message>
    <message>
      <source>Chart of distances between neighbours</source>
      <translation>График расстояний между соседями</translation>
    </message>
    <message>
      <source>Chart of the thinning guide</source>
      <translation>График норматива</translation>
    </message>
    <message>
      <source>Check</source>
      <translation>Проверка</translation>
    </message>
    <message>
      <source>Check a marking</source>
      <translation>Проверить отбор</translation>
    </message>
    <message>
      <source>Check it</source>
      <translation>Проверить</translation>
    </message>
    <message>
      <source>Check of a marking</source>
      <translation>Проверка отбора</translation>
    </message>
    <message>
      <source>Check that their X and Y are in the trees' CRS, or are longitude and latitude.</source>
      <translation>Проверьте, что их X и Y заданы в системе координат деревьев либо как долгота и широта.</translation>
    </message>
    <message>
      <source>Check the setting “{name}”.</source>
      <translation>Проверьте настройку «{name}».</translation>
    </message>
    <message>
      <source>Check the units and the CRS.</source>
      <translation>Проверьте единицы и систему координат.</translation>
    </message>
    <message>
      <source>Check which trees are taken for dead.</source>
      <translation>Проверьте, какие деревья отнесены к сухостою.</translation>
    </message>
    <message>
      <source>Checked</source>
      <translation>Проверяемый</translation>
    </message>
    <message>
      <source>Checked by</source>
      <translation>Проверил</translation>
    </message>
    <message>
      <source>Checked trees</source>
      <translation>Проверенные деревья</translation>
    </message>
    <message>
      <source>Checking the marking</source>
      <translation>Проверка отбора</translation>
    </message>
    <message>
      <source>Choose a layer of trees, open a table or a raster, or load the sample stand.</source>
      <translation>Выберите слой деревьев, откройте таблицу или растр либо загрузите пример.</translation>
    </message>
    <message>
      <source>Choose a package's folder, or a folder that holds several packages.</source>
      <translation>Выберите папку пакета или папку, в которой лежит несколько пакетов.</translation>
    </message>
    <message>
      <source>Choose the ZIP file or the GeoPackage that a crew has sent.</source>
      <translation>Выберите ZIP-архив или GeoPackage, присланный бригадой.</translation>
    </message>
    <message>
      <source>Choose the field that holds a marking: cut and keep, 1 and 0, or ticks. It is judged unchanged against the target, δ and the rules, and set beside the plugin's marking for the same basal area.</source>
      <translation>Выберите поле с отбором: «в рубку» и «оставить», 1 и 0 или отметки. Отбор без изменений проверяется по цели, δ и правилам и сравнивается с отбором модуля при той же сумме площадей сечений.</translation>
    </message>
    <message>
      <source>Choose the field that holds the marking.</source>
      <translation>Выберите поле с отбором.</translation>
    </message>
    <message>
      <source>Choose the method “Even stand”.</source>
      <translation>Выберите способ «Равномерное размещение».</translation>
    </message>
    <message>
      <source>Choose the trees first.</source>
      <translation>Сначала выберите слой деревьев.</translation>
    </message>
    <message>
      <source>Chooses the trees to cut, so that a share Δ of the basal area stays, no two kept trees are closer than δ, and the stand is left even. From below, the best trees are spared. The method “Crop trees” frees the best trees from their rivals instead; set δ to 0 to cut only rivals. The log says how the input was read and whether the target and the spacing are met.</source>
      <translation>Назначает деревья в рубку так, чтобы осталась доля Δ суммы площадей сечений, оставленные деревья стояли не ближе δ друг к другу, а насаждение было равномерным. Низовой метод бережёт лучшие деревья. Способ «Целевые деревья» вместо этого убирает конкурентов лучших деревьев; чтобы рубить только конкурентов, задайте δ = 0. В журнале указано, как прочитаны данные, достигнута ли цель и выдержано ли расстояние.</translation>
    </message>
    <message>
      <source>Choose…</source>
      <translation>Выберите…</translation>
    </message>
    <message>
      <source>Choosing where to start</source>
      <translation>Подбор начальных значений</translation>
    </message>
    <message>
      <source>Class, cm</source>
      <translation>Ступень, см</translation>
    </message>
    <message>
      <source>Clear the ticks for dead trees</source>
      <translation>Сбросить отметки сухостоя</translation>
    </message>
    <message>
      <source>Click a crown to add a top. Click a top to delete it, or drag it.</source>
      <translation>Щелчок по кроне добавляет вершину, щелчок по вершине удаляет её. Вершину можно перетащить.</translation>
    </message>
    <message>
      <source>Click a figure to correct it. With ≈, it is estimated from the trees.</source>
      <translation>Щёлкните по числу, чтобы исправить его. Знак ≈ означает оценку по деревьям.</translation>
    </message>
    <message>
      <source>Click a saved marking in the Layers panel first: a GeoPackage or a layer kept by this plugin.</source>
      <translation>Сначала щёлкните в панели слоёв по сохранённому отбору: GeoPackage или слою, сохранённому этим модулем.</translation>
    </message>
    <message>
      <source>Click a tree on the map, or drag over many.</source>
      <translation>Щёлкните по дереву на карте или обведите несколько рамкой.</translation>
    </message>
    <message>
      <source>Click a tree to read why it stays or goes.</source>
      <translation>Щёлкните по дереву, чтобы узнать, почему оно остаётся или идёт в рубку.</translation>
    </message>
    <message>
      <source>Click one to see it on the map.</source>
      <translation>Щёлкните по нарушению, чтобы увидеть его на карте.</translation>
    </message>
    <message>
      <source>Click to say what this column holds, and in what unit.</source>
      <translation>Щёлкните, чтобы указать, что в этом столбце и в каких единицах.</translation>
    </message>
    <message>
      <source>Click under the curve to set the target and δ.</source>
      <translation>Щёлкните под кривой, чтобы задать цель и δ.</translation>
    </message>
    <message>
      <source>Compartment</source>
      <translation>Квартал</translation>
    </message>
    <message>
      <source>Competition removed, %</source>
      <translation>Снято конкуренции, %</translation>
    </message>
    <message>
      <source>Composition by the listed trees' basal area. Before: {before}. After: {after}.</source>
      <translation>Состав по сумме площадей сечений деревьев из списка. До рубки: {before}. После рубки: {after}.</translation>
    </message>
    <message>
      <source>Composition by the listed trees' volume. Before: {before}. After: {after}.</source>
      <translation>Состав по запасу деревьев из списка. До рубки: {before}. После рубки: {after}.</translation>
    </message>
    <message>
      <source>Contractor</source>
      <translation>Подрядчик</translation>
    </message>
    <message>
      <source>Coordinates in {crs} are converted to metres.</source>
      <translation>Координаты в {crs} переведены в метры.</translation>
    </message>
    <message>
      <source>Coordinates in {crs} are projected to metres on the ground.</source>
      <translation>Координаты в {crs} спроецированы в метры на местности.</translation>
    </message>
    <message>
      <source>Coordinates in {crs} are used as they are.</source>
      <translation>Координаты в {crs} взяты без изменений.</translation>
    </message>
    <message>
      <source>Copied</source>
      <translation>Скопировано</translation>
    </message>
    <message>
      <source>Copy for Processing</source>
      <translation>Копировать для инструментов анализа</translation>
    </message>
    <message>
      <source>Copy the whole folder to the phone, and open it in QField or Mergin Maps.</source>
      <translation>Скопируйте всю папку на телефон и откройте её в QField или Mergin Maps.</translation>
    </message>
    <message>
      <source>Correct the tops</source>
      <translation>Править вершины</translation>
    </message>
    <message>
      <source>Crews disagree or are unclear on these trees, which stay until you settle them under “Forest”: {names}.</source>
      <translation>По этим деревьям решения бригад расходятся или неясны; они остаются, пока вы не решите на вкладке «Лес»: {names}.</translation>
    </message>
    <message>
      <source>Crop tree</source>
      <translation>Целевое дерево</translation>
    </message>
    <message>
      <source>Crop tree. Rivals cut for it: {count}.</source>
      <translation>Целевое дерево. Вырубается его конкурентов: {count}.</translation>
    </message>
    <message>
      <source>Crop trees</source>
      <translation>Целевые деревья</translation>
    </message>
    <message>
      <source>Crop trees are chosen only by the method “Crop trees”.</source>
      <translation>Целевые деревья подбирает только способ «Целевые деревья».</translation>
    </message>
    <message>
      <source>Crop trees are chosen up to this number, yours included. If left empty, it is 150, or only yours.</source>
      <translation>Целевые деревья подбираются до этого числа, включая ваши. Если не задано, то 150 или только ваши.</translation>
    </message>
    <message>
      <source>Crop trees per ha</source>
      <translation>Целевых деревьев на га</translation>
    </message>
    <message>
      <source>Crop trees, and trees to always keep or cut</source>
      <translation>Целевые деревья, всегда оставлять или рубить</translation>
    </message>
    <message>
      <source>Crop trees: diameter, cm</source>
      <translation>Целевые деревья: диаметр, см</translation>
    </message>
    <message>
      <source>Crop trees: {count} of the {wanted} asked for. The others would be too thin, stand too close, or hold more basal area than the target leaves.</source>
      <translation>Целевых деревьев: {count} из {wanted} заданных. Остальные были бы слишком тонкими, стояли бы слишком близко или не уместились бы в оставляемую площадь сечений.</translation>
    </message>
    <message>
      <source>Crossover probability</source>
      <translation>Вероятность скрещивания</translation>
    </message>
    <message>
      <source>Crown width, m</source>
      <translation>Ширина кроны, м</translation>
    </message>
    <message>
      <source>Currency</source>
      <translation>Валюта</translation>
    </message>
    <message>
      <source>Current</source>
      <translation>Текущее</translation>
    </message>
    <message>
      <source>Curve</source>
      <translation>Кривая</translation>
    </message>
    <message>
      <source>Cut</source>
      <translation>Рубка</translation>
    </message>
    <message>
      <source>Cut in all</source>
      <translation>Всего в рубку</translation>
    </message>
    <message>
      <source>Cut is marked as</source>
      <translation>Рубку означает</translation>
    </message>
    <message>
      <source>Cut list</source>
      <translation>Ведомость рубки</translation>
    </message>
    <message>
      <source>Cut no more than the target</source>
      <translation>Не рубить больше заданного</translation>
    </message>
    <message>
      <source>Cut of the thickest 100 per ha</source>
      <translation>В рубку из 100 самых толстых на га</translation>
    </message>
    <message>
      <source>Cut only {cut}% of the basal area</source>
      <translation>Вырубить только {cut}% площади сечений</translation>
    </message>
    <message>
      <source>Cut only {cut}% of the volume</source>
      <translation>Вырубить только {cut}% запаса</translation>
    </message>
    <message>
      <source>Cut them</source>
      <translation>Вырубить</translation>
    </message>
    <message>
      <source>Cut {cut:.1f}% of the volume</source>
      <translation>Вырубить {cut:.1f}% запаса</translation>
    </message>
    <message>
      <source>Cut, % of volume</source>
      <translation>Вырубить, % запаса</translation>
    </message>
    <message>
      <source>Cut, intensity</source>
      <translation>Интенсивность</translation>
    </message>
    <message>
      <source>Cut, of the living trees that were planned</source>
      <translation>В рубку, от живых в расчёте</translation>
    </message>
    <message>
      <source>C{number}</source>
      <translation>Ц{number}</translation>
    </message>
    <message>
      <source>D, cm</source>
      <translation>D, см</translation>
    </message>
    <message>
      <source>Date</source>
      <translation>Дата</translation>
    </message>
    <message>
      <source>Dead trees</source>
      <translation>Сухостой</translation>
    </message>
    <message>
      <source>Dead trees count in no target and force no neighbour out. They are tallied apart.</source>
      <translation>Сухостой не входит в цель и не вытесняет соседей. Он учитывается отдельно.</translation>
    </message>
    <message>
      <source>Dead trees or undergrowth among them, which the agreement leaves out: {count}.</source>
      <translation>Из них сухостоя или тонкомера, не учтённых в оценке совпадения: {count}.</translation>
    </message>
    <message>
      <source>Dead trees, which count in no target or figure: {count}. Of those, to cut: {cut}.</source>
      <translation>Сухостойных деревьев, не входящих в цель и показатели: {count}. Из них в рубку: {cut}.</translation>
    </message>
    <message>
      <source>Dead, left standing</source>
      <translation>Сухостой, оставить</translation>
    </message>
    <message>
      <source>Dead, to cut</source>
      <translation>Сухостой, в рубку</translation>
    </message>
    <message>
      <source>Decided in the forest, but skipped and on no cut list</source>
      <translation>Решены в лесу, но пропущены и в ведомость рубки не входят</translation>
    </message>
    <message>
      <source>Decided in the forest: {count} of {trees} trees.</source>
      <translation>Решено в лесу деревьев: {count} из {trees}.</translation>
    </message>
    <message>
      <source>Decision</source>
      <translation>Решение</translation>
    </message>
    <message>
      <source>Delimiter</source>
      <translation>Разделитель</translation>
    </message>
    <message>
      <source>Detected from the field's name, or else from its values and the other fields.</source>
      <translation>Определяется по имени поля, а иначе по его значениям и другим полям.</translation>
    </message>
    <message>
      <source>Detected from the field's name, or else from its values.</source>
      <translation>Определяется по имени поля, а иначе по его значениям.</translation>
    </message>
    <message>
      <source>Diameter</source>
      <translation>Диаметр</translation>
    </message>
    <message>
      <source>Diameter classes</source>
      <translation>Ступени толщины</translation>
    </message>
    <message>
      <source>Diameter classes are {width} cm wide. A tree exactly on a boundary is counted in the lower class.</source>
      <translation>Ступени толщины — по {width} см. Дерево точно на границе относится к нижней ступени.</translation>
    </message>
    <message>
      <source>Diameter field</source>
      <translation>Поле диаметра</translation>
    </message>
    <message>
      <source>Diameter from “{field}” (read as {unit}; {origin}).</source>
      <translation>Диаметр из поля «{field}» (прочитан как {unit}; {origin}).</translation>
    </message>
    <message>
      <source>Diameter, cm</source>
      <translation>Диаметр, см</translation>
    </message>
    <message>
      <source>Diameter, m</source>
      <translation>Диаметр, м</translation>
    </message>
    <message>
      <source>Diameters are estimated from heights, and no field of heights is known. Choose it.</source>
      <translation>Диаметры оцениваются по высотам, а поле высоты не найдено. Выберите его.</translation>
    </message>
    <message>
      <source>Diameters are estimates, and unlisted trees stand between the listed ones.</source>
      <translation>Диаметры расчётные, а между деревьями из ведомости стоят неучтённые.</translation>
    </message>
    <message>
      <source>Diameters are estimates.</source>
      <translation>Диаметры расчётные.</translation>
    </message>
    <message>
      <source>Diameters cannot be estimated without measured trees; {count} have both a diameter and a height. Measure at least {fewest}, give a table of sample trees, or give the stand's mean diameter.</source>
      <translation>Без измеренных деревьев диаметры оценить нельзя; деревьев с диаметром и высотой: {count}. Измерьте хотя бы {fewest}, укажите таблицу учётных деревьев или средний диаметр насаждения.</translation>
    </message>
    <message>
      <source>Diameters of {count} trees are estimates from their heights, fitted to {known} measured trees. One is likely {one:.1f} cm off, and the basal area is within ±{error:.1f}% if those trees are typical.</source>
      <translation>Диаметры {count} дер. — оценка по высотам (измерено деревьев: {known}). Стандартная ошибка для одного дерева {one:.1f} см; сумма площадей сечений может отклоняться до ±{error:.1f}%, если эти деревья типичны.</translation>
    </message>
    <message>
      <source>Diameters of {count} trees are estimates from their heights, scaled to your mean of {mean:.1f} cm. That must be the mean of the trees that reach the canopy, without those under it. If it is 5% off, the basal area is 10% off.</source>
      <translation>Диаметры деревьев ({count}) оценены по высотам и приведены к вашему среднему {mean:.1f} см. Это должен быть средний диаметр деревьев верхнего полога, без тех, что под ним. Ошибка в нём на 5% даёт ошибку полноты на 10%.</translation>
    </message>
    <message>
      <source>Different species: {species}, among {trees} trees. The species field looks like an id, and sparing every species may decide which trees stay. Choose another species field, or none.</source>
      <translation>Разных пород: {species}, а деревьев: {trees}. Похоже, в поле породы записаны номера, и сохранение каждой породы может определить, какие деревья останутся. Выберите другое поле породы или не указывайте его.</translation>
    </message>
    <message>
      <source>Direction, °</source>
      <translation>Направление, °</translation>
    </message>
    <message>
      <source>Distance</source>
      <translation>Расстояние</translation>
    </message>
    <message>
      <source>Distance column</source>
      <translation>Столбец расстояния</translation>
    </message>
    <message>
      <source>Distance to the nearest neighbour, m</source>
      <translation>Расстояние до ближайшего соседа, м</translation>
    </message>
    <message>
      <source>Dominant height, m</source>
      <translation>Верхняя высота, м</translation>
    </message>
    <message>
      <source>Each cored tree's growth in cm of diameter a year, which is twice its ring width. If left empty, an earlier census in the survey is used.</source>
      <translation>Прирост по диаметру у деревьев с кернами, см в год, то есть удвоенная ширина годичного слоя. Если поле не задано, берётся предыдущий перечёт из тех же данных.</translation>
    </message>
    <message>
      <source>Each plot is planned alone. Recognised where plots lie over each other or apart.</source>
      <translation>На каждой пробной площади отбор идёт отдельно. Поле распознаётся, если они наложены друг на друга или разнесены.</translation>
    </message>
    <message>
      <source>Each species is parted by the values of “{field}”.</source>
      <translation>Каждая порода разделена по значениям поля «{field}».</translation>
    </message>
    <message>
      <source>Each stand gets the direction and offset at which its trails can be driven and take the least of value.</source>
      <translation>Для каждого выдела подбираются направление и смещение, при которых волоки проходимы и забирают меньше всего ценных деревьев.</translation>
    </message>
    <message>
      <source>Each stand's age, for the thinning guide.</source>
      <translation>Возраст каждого выдела, для норматива рубок ухода.</translation>
    </message>
    <message>
      <source>Each stand's basal area by relascope or plots, unseen trees included.</source>
      <translation>Полнота каждого выдела по полнотомеру или пробным площадям, с невидимыми сверху деревьями.</translation>
    </message>
    <message>
      <source>Each stand's basal area to leave; it overrules both.</source>
      <translation>Оставляемая абсолютная полнота каждого выдела; она важнее Δ и интенсивности.</translation>
    </message>
    <message>
      <source>Each stand's least spacing, in metres.</source>
      <translation>Наименьшее расстояние в каждом выделе, в метрах.</translation>
    </message>
    <message>
      <source>Each stand's main species, for the guide.</source>
      <translation>Преобладающая порода каждого выдела, для норматива.</translation>
    </message>
    <message>
      <source>Each stand's own target overrules this one.</source>
      <translation>Собственная цель выдела важнее этой.</translation>
    </message>
    <message>
      <source>Each stand's own values</source>
      <translation>Значения по выделам</translation>
    </message>
    <message>
      <source>Each stand's percentage to cut; it overrules Δ.</source>
      <translation>Процент выборки в каждом выделе; он важнее Δ.</translation>
    </message>
    <message>
      <source>Each stand's share to keep, from 0 to 1 or in percent.</source>
      <translation>Оставляемая доля в каждом выделе, от 0 до 1 или в процентах.</translation>
    </message>
    <message>
      <source>Each stand's stems to leave; it overrules those above.</source>
      <translation>Сколько стволов на 1 га оставить в каждом выделе; имеет приоритет над полями выше.</translation>
    </message>
    <message>
      <source>Each stem has rows for several heights in “{field}”. The one nearest 1.3 m is used; other rows: {count}.</source>
      <translation>У каждого ствола есть строки для нескольких высот в «{field}». Взята ближайшая к 1,3 м; прочих строк: {count}.</translation>
    </message>
    <message>
      <source>Each stem has several rows, for its sections in “{field}”. Filter the layer to those at breast height.</source>
      <translation>У каждого ствола несколько строк — по секциям в «{field}». Оставьте фильтром слоя только строки на высоте груди.</translation>
    </message>
    <message>
      <source>Easting from “{east}”, northing from “{north}”.</source>
      <translation>Восток — из «{east}», север — из «{north}».</translation>
    </message>
    <message>
      <source>Edit the trails</source>
      <translation>Править волоки</translation>
    </message>
    <message>
      <source>Edited trails</source>
      <translation>Исправленные волоки</translation>
    </message>
    <message>
      <source>Effort</source>
      <translation>Глубина поиска</translation>
    </message>
    <message>
      <source>Either {first}, or {second}.</source>
      <translation>Можно либо {first}, либо {second}.</translation>
    </message>
    <message>
      <source>Encoding</source>
      <translation>Кодировка</translation>
    </message>
    <message>
      <source>English</source>
      <translation>английский</translation>
    </message>
    <message>
      <source>English Excel expects commas and decimal points, Russian Excel semicolons and decimal commas.</source>
      <translation>Английский Excel ждёт запятых и десятичных точек, русский — точек с запятой и десятичных запятых.</translation>
    </message>
    <message>
      <source>Estimate diameters from heights</source>
      <translation>Оценить диаметры по высотам</translation>
    </message>
    <message>
      <source>Estimated plot outline</source>
      <translation>Граница участка (оценка)</translation>
    </message>
    <message>
      <source>Estimated volume, m³</source>
      <translation>Расчётный запас, м³</translation>
    </message>
    <message>
      <source>Estimated, wholly or in part: {names}. The notes give the sources and errors.</source>
      <translation>Полностью или частично получены расчётом: {names}. Источники и ошибки указаны в примечаниях.</translation>
    </message>
    <message>
      <source>Even stand</source>
      <translation>Равномерное размещение</translation>
    </message>
    <message>
      <source>Evenness counts for more than size.</source>
      <translation>Равномерность учитывается сильнее диаметра.</translation>
    </message>
    <message>
      <source>Evenness of spacing (1 = random)</source>
      <translation>Равномерность (1 = случайно)</translation>
    </message>
    <message>
      <source>Every diameter must be above zero. Leave out the trees that have none.</source>
      <translation>Каждый диаметр должен быть больше нуля. Исключите деревья без диаметра.</translation>
    </message>
    <message>
      <source>Every living tree is undergrowth. Lower the threshold.</source>
      <translation>Все живые деревья оказались тонкомером. Уменьшите порог.</translation>
    </message>
    <message>
      <source>Every row is a tree of its own</source>
      <translation>Каждая строка — отдельное дерево</translation>
    </message>
    <message>
      <source>Every tree is cut: this is a clear felling, not a thinning. Check the target and the rules.</source>
      <translation>В рубку назначены все деревья: это сплошная рубка, а не рубка ухода. Проверьте цель и правила.</translation>
    </message>
    <message>
      <source>Export</source>
      <translation>Экспорт</translation>
    </message>
    <message>
      <source>Export cut list…</source>
      <translation>Экспорт ведомости рубки…</translation>
    </message>
    <message>
      <source>Felling type</source>
      <translation>Вид рубки</translation>
    </message>
    <message>
      <source>Field map</source>
      <translation>Полевая карта</translation>
    </message>
    <message>
      <source>Field names shortened for the shapefile: {names}.</source>
      <translation>Имена полей сокращены для шейп-файла: {names}.</translation>
    </message>
    <message>
      <source>Field of diameter growth</source>
      <translation>Поле прироста диаметра</translation>
    </message>
    <message>
      <source>Field packages that came back</source>
      <translation>Полевые пакеты, вернувшиеся из леса</translation>
    </message>
    <message>
      <source>Field package…</source>
      <translation>Полевой пакет…</translation>
    </message>
    <message>
      <source>Field with age</source>
      <translation>Поле возраста</translation>
    </message>
    <message>
      <source>Field with intensity</source>
      <translation>Поле интенсивности</translation>
    </message>
    <message>
      <source>Field with main species</source>
      <translation>Поле преобл. породы</translation>
    </message>
    <message>
      <source>Field with m²/ha</source>
      <translation>Поле полноты, м²/га</translation>
    </message>
    <message>
      <source>Field with m²/ha from the ground</source>
      <translation>Поле с наземной полнотой</translation>
    </message>
    <message>
      <source>Field with stems/ha</source>
      <translation>Поле с шт./га</translation>
    </message>
    <message>
      <source>Field with Δ</source>
      <translation>Поле Δ</translation>
    </message>
    <message>
      <source>Field with δ</source>
      <translation>Поле δ</translation>
    </message>
    <message>
      <source>Figures and warnings</source>
      <translation>Показатели и предупреждения</translation>
    </message>
    <message>
      <source>Figures by stand need a layer of stands. Choose one.</source>
      <translation>Для показателей по выделам нужен слой выделов. Выберите его.</translation>
    </message>
    <message>
      <source>Find the best direction and offset</source>
      <translation>Подобрать направление и смещение</translation>
    </message>
    <message>
      <source>Find the limits of spacing</source>
      <translation>Найти пределы расстояния</translation>
    </message>
    <message>
      <source>Find the tops</source>
      <translation>Найти вершины</translation>
    </message>
    <message>
      <source>Find trees in a canopy raster</source>
      <translation>Найти деревья по растру полога</translation>
    </message>
    <message>
      <source>Finding how much can stay</source>
      <translation>Расчёт того, сколько можно оставить</translation>
    </message>
    <message>
      <source>Finding tree tops</source>
      <translation>Поиск вершин деревьев</translation>
    </message>
    <message>
      <source>Finish editing the trails</source>
      <translation>Закончить правку волоков</translation>
    </message>
    <message>
      <source>Fitness</source>
      <translation>Приспособленность</translation>
    </message>
    <message>
      <source>Folder for a field package</source>
      <translation>Папка для полевого пакета</translation>
    </message>
    <message>
      <source>Folder…</source>
      <translation>Папка…</translation>
    </message>
    <message>
      <source>For a layer with no CRS. Metres, unless the survey shows otherwise.</source>
      <translation>Для слоя без системы координат. Метры, если таблица не говорит об ином.</translation>
    </message>
    <message>
      <source>For a marking in a field, where that is not clear. Separate several with semicolons.</source>
      <translation>Для отбора в поле, если это неясно. Несколько значений разделяйте точкой с запятой.</translation>
    </message>
    <message>
      <source>For a volume table by height class: 3, or pine 2; spruce 3. If empty, it is chosen from the measured heights, where the table gives each class's heights.</source>
      <translation>Для таблицы объёмов по разрядам высот: 3 или сосна 2; ель 3. Если не задан, определяется по измеренным высотам, когда в таблице есть высоты каждого разряда.</translation>
    </message>
    <message>
      <source>For all stands: {advice}</source>
      <translation>Для всех выделов: {advice}</translation>
    </message>
    <message>
      <source>For the article's genetic algorithm.</source>
      <translation>Для генетического алгоритма из статьи.</translation>
    </message>
    <message>
      <source>For the crew</source>
      <translation>Для бригады</translation>
    </message>
    <message>
      <source>For the thinning guide. If empty, the species with the most basal area.</source>
      <translation>Для норматива рубок ухода. Если не указана — порода с наибольшей суммой площадей сечений.</translation>
    </message>
    <message>
      <source>For tree tops from LiDAR or a drone. It needs some measured trees, sample trees or a mean diameter.</source>
      <translation>Для вершин деревьев с лидара или дрона. Нужны несколько измеренных деревьев, учётные деревья или средний диаметр.</translation>
    </message>
    <message>
      <source>Forest</source>
      <translation>Лес</translation>
    </message>
    <message>
      <source>Forest district</source>
      <translation>Лесничество</translation>
    </message>
    <message>
      <source>Forget</source>
      <translation>Забыть</translation>
    </message>
    <message>
      <source>Forget all that was taken back</source>
      <translation>Забыть полевые данные</translation>
    </message>
    <message>
      <source>Forget every decision and note from the forest? The packages themselves are not changed.</source>
      <translation>Забыть все решения и заметки из леса? Сами пакеты не изменятся.</translation>
    </message>
    <message>
      <source>Frees crop tree</source>
      <translation>Мешает целевому дереву</translation>
    </message>
    <message>
      <source>Frees crop tree {number}, {metres:.1f} m away.</source>
      <translation>Мешает росту целевого дерева {number} в {metres:.1f} м.</translation>
    </message>
    <message>
      <source>From 0, the most even stand, to 1, almost strictly by diameter. If left empty, it is 0.7 from below and 0 from above.</source>
      <translation>От 0 (самый равномерный древостой) до 1 (почти строго по диаметру). Если не задано, то 0,7 для низового метода и 0 для верхового.</translation>
    </message>
    <message>
      <source>From a trail's centre line. Trees to cut that stand further off are marked as out of reach.</source>
      <translation>От оси волока. Деревья в рубку, стоящие дальше, отмечаются как недосягаемые.</translation>
    </message>
    <message>
      <source>From above</source>
      <translation>Верховой метод</translation>
    </message>
    <message>
      <source>From below</source>
      <translation>Низовой метод</translation>
    </message>
    <message>
      <source>From below takes mostly thin trees, from above mostly thick ones; neutral keeps the mean diameter.</source>
      <translation>Низовой метод убирает в основном тонкие деревья, верховой — толстые; нейтральный сохраняет средний диаметр.</translation>
    </message>
    <message>
      <source>From skid trails, m³</source>
      <translation>С волоков, м³</translation>
    </message>
    <message>
      <source>From the forest</source>
      <translation>Из леса</translation>
    </message>
    <message>
      <source>From the tree before</source>
      <translation>От предыдущего дерева</translation>
    </message>
    <message>
      <source>From the tree before, m</source>
      <translation>От предыдущего дерева, м</translation>
    </message>
    <message>
      <source>Further limits on the cut</source>
      <translation>Дополнительные пределы рубки</translation>
    </message>
    <message>
      <source>Further lines, as “label: value”</source>
      <translation>Другие строки, в виде «название: значение»</translation>
    </message>
    <message>
      <source>Further open points, in the notes at the end: {count}.</source>
      <translation>Ещё нерешённых вопросов в примечаниях в конце отчёта: {count}.</translation>
    </message>
    <message>
      <source>GPX and KML need longitude and latitude, but the trees have no CRS that places them on Earth. Set the layer's CRS, or choose another format.</source>
      <translation>Для GPX и KML нужны долгота и широта, но у деревьев нет системы координат, привязанной к Земле. Задайте слою систему координат или выберите другой формат.</translation>
    </message>
    <message>
      <source>Generation</source>
      <translation>Поколение</translation>
    </message>
    <message>
      <source>Generations</source>
      <translation>Число поколений</translation>
    </message>
    <message>
      <source>Give the basal area from the ground</source>
      <translation>Укажите полноту по наземным замерам</translation>
    </message>
    <message>
      <source>Give the heights as rows and columns of numbers.</source>
      <translation>Задайте высоты строками и столбцами чисел.</translation>
    </message>
    <message>
      <source>Give the keep-zones a buffer</source>
      <translation>Задать буфер участков без рубки</translation>
    </message>
    <message>
      <source>Give the plot's centre as two numbers, or leave both empty.</source>
      <translation>Укажите центр пробной площади двумя числами или оставьте оба поля пустыми.</translation>
    </message>
    <message>
      <source>Gives the most basal area that can stay at the spacing δ, and the widest δ that still reaches the target. Where no proof is found in about 20 seconds, it gives a range.</source>
      <translation>Находит наибольшую долю суммы площадей сечений, которую можно оставить при расстоянии δ, и наибольшее δ, при котором цель ещё достижима. Если примерно за 20 секунд доказательство не найдено, выдаётся интервал.</translation>
    </message>
    <message>
      <source>Goal</source>
      <translation>Цель</translation>
    </message>
    <message>
      <source>Grid north</source>
      <translation>Север сетки</translation>
    </message>
    <message>
      <source>Ground out of reach</source>
      <translation>Площадь вне досягаемости</translation>
    </message>
    <message>
      <source>Ground under trails, %</source>
      <translation>Площадь под волоками, %</translation>
    </message>
    <message>
      <source>Groups of trees that lie far apart, each planned alone: {count}.</source>
      <translation>Удалённых друг от друга групп деревьев: {count}; отбор в каждой ведётся отдельно.</translation>
    </message>
    <message>
      <source>Growth forecast</source>
      <translation>Прогноз роста</translation>
    </message>
    <message>
      <source>Half the trees are over {size:.0f} m thick. Diameters are in metres.</source>
      <translation>Половина деревьев толще {size:.0f} м. Диаметры задаются в метрах.</translation>
    </message>
    <message>
      <source>Header line</source>
      <translation>Строка заголовка</translation>
    </message>
    <message>
      <source>Heading of the work order</source>
      <translation>Шапка наряда</translation>
    </message>
    <message>
      <source>Height</source>
      <translation>Высота</translation>
    </message>
    <message>
      <source>Height class</source>
      <translation>Разряд высот</translation>
    </message>
    <message>
      <source>Height classes used: {names}.</source>
      <translation>Приняты разряды высот: {names}.</translation>
    </message>
    <message>
      <source>Height curves</source>
      <translation>Кривые высот</translation>
    </message>
    <message>
      <source>Height curves shown: {shown} of {count}.</source>
      <translation>Показано кривых высот: {shown} из {count}.</translation>
    </message>
    <message>
      <source>Height field</source>
      <translation>Поле высоты</translation>
    </message>
    <message>
      <source>Height ÷ diameter is {ratio} for the thickest 100 trees per hectare that stay. As a rule of thumb, wind and snow threaten trees over {limit}.</source>
      <translation>Отношение высоты к диаметру у 100 самых толстых оставляемых деревьев на гектаре — {ratio}. По практическому правилу, выше {limit} опасны ветер и снег.</translation>
    </message>
    <message>
      <source>Height, m</source>
      <translation>Высота, м</translation>
    </message>
    <message>
      <source>Heights far from their curve, such as broken tops or slips: {count}. They are kept, but do not shape it.</source>
      <translation>Высот, далёких от кривой (слом вершины, описка): {count}. Они сохранены, но на кривую не влияют.</translation>
    </message>
    <message>
      <source>Heights from “{field}”, read as {unit}: {count} trees, mean {mean:.1f} m.</source>
      <translation>Высоты из «{field}» ({unit}): деревьев {count}, средняя {mean:.1f} м.</translation>
    </message>
    <message>
      <source>Heights in “{field}” that no tree has, and are left out: {count}.</source>
      <translation>Невозможных для дерева высот в «{field}», которые не учтены: {count}.</translation>
    </message>
    <message>
      <source>Heights of {count} trees are estimates from curves fitted to {known} measured trees. One is likely {error:.1f} m off.</source>
      <translation>Высоты {count} дер. — оценка по кривым высот (измерено деревьев: {known}). Стандартная ошибка для одного дерева {error:.1f} м.</translation>
    </message>
    <message>
      <source>Heights were converted at {metres:g} m to the unit.</source>
      <translation>Высоты пересчитаны: в одной единице {metres:g} м.</translation>
    </message>
    <message>
      <source>Heights, volume and prices</source>
      <translation>Высоты, запас и цены</translation>
    </message>
    <message>
      <source>Hold the present species mix</source>
      <translation>Сохранять состав пород</translation>
    </message>
    <message>
      <source>Holds for the intensity and for the stands' field with it. Δ is always a share of basal area.</source>
      <translation>Относится к интенсивности и к полю выделов с ней. Δ — всегда доля суммы площадей сечений.</translation>
    </message>
    <message>
      <source>How far a trail may wind to either side, to go round the best trees. 0 keeps it to its line.</source>
      <translation>Насколько волок может отклоняться в обе стороны, обходя лучшие деревья. При 0 он идёт по своей линии.</translation>
    </message>
    <message>
      <source>How far around the keep-zones trees are protected.</source>
      <translation>На каком расстоянии от участков без рубки деревья тоже сохраняются.</translation>
    </message>
    <message>
      <source>How far magnetic north lies east of true north; west is negative. The lists' bearings allow for it.</source>
      <translation>На сколько магнитный север отклонён к востоку от истинного; западное склонение — со знаком минус. Учитывается в азимутах ведомостей.</translation>
    </message>
    <message>
      <source>How far the share that stays may be from the target, either way. It is used only where the spacing or a rule needs it.</source>
      <translation>На сколько оставляемая доля может отличаться от цели в обе стороны. Допуск используется, только если этого требуют расстояние или правила.</translation>
    </message>
    <message>
      <source>How long to search. More effort gives a slightly more even stand.</source>
      <translation>Сколько искать. Более глубокий поиск даёт чуть более равномерное насаждение.</translation>
    </message>
    <message>
      <source>If one of them tells the dead trees, give their codes to the parameter LIVING of the marking: {rule}.</source>
      <translation>Если в одном из них отмечен сухостой, укажите его коды при отборе в параметре LIVING: {rule}.</translation>
    </message>
    <message>
      <source>If these are tree tops, choose the field of their heights to estimate the diameters.</source>
      <translation>Если это вершины деревьев, выберите поле их высот, чтобы оценить диаметры.</translation>
    </message>
    <message>
      <source>Import a survey table</source>
      <translation>Импорт таблицы перечёта</translation>
    </message>
    <message>
      <source>In a plantation, 4 makes every fourth planting row a trail. 0 is none.</source>
      <translation>В лесных культурах при 4 волоком становится каждый четвёртый ряд. 0 — не использовать.</translation>
    </message>
    <message>
      <source>In all, {kept} stays.</source>
      <translation>Всего остаётся {kept}.</translation>
    </message>
    <message>
      <source>In cells of {size:.1f} m, neighbouring crowns merge and many trees are missed. Cells of 0.5 m do best.</source>
      <translation>При ячейке {size:.1f} м соседние кроны сливаются и многие деревья теряются. Лучше всего ячейка 0,5 м.</translation>
    </message>
    <message>
      <source>In place of Δ. A stand already at or under it is not thinned.</source>
      <translation>Вместо Δ. Если полнота уже не выше этой, рубка не назначается.</translation>
    </message>
    <message>
      <source>In surveyors' local grids X is often the northing. If so, swap X and Y, or the map is mirrored.</source>
      <translation>В местных геодезических системах X часто направлен на север. Если так, поменяйте X и Y местами, иначе карта будет зеркальной.</translation>
    </message>
    <message>
      <source>In the forest</source>
      <translation>В лесу</translation>
    </message>
    <message>
      <source>In the gaps, the surface differs from the terrain by {gap:+.0f} m. If their vertical datums differ, every height is off by that much: use a terrain from the same flight.</source>
      <translation>В окнах полога поверхность отличается от рельефа на {gap:+.0f} м. Если у них разные системы высот, на столько же ошибочны все высоты: возьмите рельеф из того же залёта.</translation>
    </message>
    <message>
      <source>In the lower storey, which stays and counts in no figure.</source>
      <translation>В нижнем ярусе, который остаётся и не входит в расчёт.</translation>
    </message>
    <message>
      <source>In years, for the thinning guide.</source>
      <translation>В годах, для норматива рубок ухода.</translation>
    </message>
    <message>
      <source>In “{field}”, {codes} is read as a code for “not measured”. Rows with it: {count}.</source>
      <translation>В «{field}» значение {codes} прочитано как код «не измерено». Таких строк: {count}.</translation>
    </message>
    <message>
      <source>In “{name}”, an earlier decision was erased on these trees: {trees}. It still stands. To change it, use “Keep” or “To cut” under “Result” and click the tree.</source>
      <translation>В пакете «{name}» стёрто прежнее решение по деревьям: {trees}. Оно остаётся в силе. Чтобы изменить его, на вкладке «Итог» нажмите «Оставить» или «В рубку» и щёлкните по дереву.</translation>
    </message>
    <message>
      <source>In “{value}” the comma could mark thousands. Write the price without it.</source>
      <translation>В «{value}» запятая может отделять тысячи. Запишите цену без неё.</translation>
    </message>
    <message>
      <source>In “{value}” the comma is read as a decimal sign. Check the values.</source>
      <translation>В «{value}» запятая прочитана как десятичный знак. Проверьте значения.</translation>
    </message>
    <message>
      <source>Increment, m²/ha a year</source>
      <translation>Прирост, м²/га в год</translation>
    </message>
    <message>
      <source>Intensity is a share of</source>
      <translation>Интенсивность считается по</translation>
    </message>
    <message>
      <source>Intensity, % removed</source>
      <translation>Интенсивность рубки, %</translation>
    </message>
    <message>
      <source>Invalid polygons were repaired for the plan: {names}. Check their outlines.</source>
      <translation>Для расчёта исправлены некорректные полигоны: {names}. Проверьте их контуры.</translation>
    </message>
    <message>
      <source>It has over {count} operations. In place of many ORs write a list, as in {example}.</source>
      <translation>В нём более {count} операций. Вместо множества OR запишите список, например {example}.</translation>
    </message>
    <message>
      <source>It holds all plots, not only the one in view.</source>
      <translation>В файле все пробные площади, а не только показанная.</translation>
    </message>
    <message>
      <source>It holds the marking on the map, which the latest changes have not reached.</source>
      <translation>В файле — отбор с карты, без последних изменений настроек.</translation>
    </message>
    <message>
      <source>It holds the whole marking, whatever the layer's filter hides.</source>
      <translation>В файле — весь отбор, включая скрытое фильтром слоя.</translation>
    </message>
    <message>
      <source>It is an estimate: growth is likely to lie between ÷ 1.5 and × 1.5 of it. It knows no deaths, weather or ageing, and runs high in young, fast stands. The trees were not chosen by it.</source>
      <translation>Это оценка: прирост может оказаться до 1,5 раза меньше или больше. Она не учитывает отпад, погоду и старение и завышена в быстро растущих молодняках. На отбор деревьев прогноз не влияет.</translation>
    </message>
    <message>
      <source>It is not clear which column is {axis}. Choose among: {names}.</source>
      <translation>Неясно, в каком столбце {axis}. Выберите из: {names}.</translation>
    </message>
    <message>
      <source>It is not clear which column says how much is to stay: {names}. Leave one, named as after thinning.</source>
      <translation>Неясно, в каком столбце указано, сколько оставить: {names}. Оставьте один, со словами «после рубки» в названии.</translation>
    </message>
    <message>
      <source>It is not clear which values of “{field}” mean cut: {values}. Name them.</source>
      <translation>Неясно, какие значения «{field}» означают рубку: {values}. Укажите их.</translation>
    </message>
    <message>
      <source>It is the guide's floor for {species} at a dominant height of {height:.1f} m.</source>
      <translation>Это минимум по нормативу для породы {species} при верхней высоте {height:.1f} м.</translation>
    </message>
    <message>
      <source>It is the guide's floor for {species} at age {age}.</source>
      <translation>Это минимум по нормативу для породы «{species}» в возрасте {age}.</translation>
    </message>
    <message>
      <source>It is thinned and spaced together with the trees above it.</source>
      <translation>Он входит в отбор и в расчёт расстояний наравне с верхним.</translation>
    </message>
    <message>
      <source>It lists over {count} values. Flag those trees in a field, and name that.</source>
      <translation>В нём перечислено более {count} значений. Отметьте эти деревья в отдельном поле и укажите его.</translation>
    </message>
    <message>
      <source>It needs columns named {wanted}. It has: {names}.</source>
      <translation>Нужны столбцы с названиями: {wanted}. В таблице есть: {names}.</translation>
    </message>
    <message>
      <source>It would fit if read otherwise: {readings}.</source>
      <translation>Возможные объяснения: {readings}.</translation>
    </message>
    <message>
      <source>Its functions are nested too deeply. In place of nested if() write CASE WHEN.</source>
      <translation>Функции в нём вложены слишком глубоко. Вместо вложенных if() используйте CASE WHEN.</translation>
    </message>
    <message>
      <source>Its values are no dates, so the last in the table is taken as the latest.</source>
      <translation>Его значения — не даты, поэтому последним считается тот, что ниже в таблице.</translation>
    </message>
    <message>
      <source>Its words count for nothing.</source>
      <translation>Слова в этом поле не учитываются.</translation>
    </message>
    <message>
      <source>Judges the marking in a field, unchanged, against the target, δ and the rules, and lists each breach by tree. It sets that marking beside the plugin's for the same basal area. The log says which values were taken to mean cut.</source>
      <translation>Проверяет отбор из поля, не меняя его, по цели, δ и правилам и перечисляет нарушения по деревьям. Сравнивает его с отбором модуля при той же сумме площадей сечений. В журнале сказано, какие значения приняты за рубку.</translation>
    </message>
    <message>
      <source>Keep</source>
      <translation>Оставить</translation>
    </message>
    <message>
      <source>Keep this marking as its own layer</source>
      <translation>Сохранить этот отбор отдельным слоем</translation>
    </message>
    <message>
      <source>Keep {keep:.0f}% of the basal area, cut {cut:.0f}%</source>
      <translation>Оставить {keep:.0f}% площади сечений, вырубить {cut:.0f}%</translation>
    </message>
    <message>
      <source>Keep {keep:.0f}% of the stems, cut {cut:.0f}%</source>
      <translation>Оставить {keep:.0f}% стволов, вырубить {cut:.0f}%</translation>
    </message>
    <message>
      <source>Keep {keep:.0f}% of the volume, cut {cut:.0f}%</source>
      <translation>Оставить {keep:.0f}% запаса, вырубить {cut:.0f}%</translation>
    </message>
    <message>
      <source>Keep Δ</source>
      <translation>Оставить Δ</translation>
    </message>
    <message>
      <source>Keep-zones</source>
      <translation>Участки без рубки</translation>
    </message>
    <message>
      <source>Keep-zones that are lines or points protect no tree without a buffer. How many metres around them must stay uncut? Give that as “Buffer, m”.</source>
      <translation>Участки без рубки в виде линий или точек без буфера не защищают ни одного дерева. Сколько метров вокруг них нельзя рубить? Укажите это в поле «Буфер, м».</translation>
    </message>
    <message>
      <source>Kept trees stand at least {spacing} m apart.</source>
      <translation>Между оставленными деревьями не меньше {spacing} м.</translation>
    </message>
    <message>
      <source>Labels give the walking order of the cut list, and THE TREE'S NUMBER IN BRACKETS.</source>
      <translation>В подписи — порядок обхода по ведомости рубки, а В СКОБКАХ — НОМЕР ДЕРЕВА.</translation>
    </message>
    <message>
      <source>Landing</source>
      <translation>Погрузочный пункт</translation>
    </message>
    <message>
      <source>Landing or road</source>
      <translation>Погрузочный пункт или дорога</translation>
    </message>
    <message>
      <source>Lays out parallel trails with their centre lines this far apart.</source>
      <translation>Прокладывает параллельные волоки с таким расстоянием между осями.</translation>
    </message>
    <message>
      <source>Least spacing δ</source>
      <translation>Расстояние δ</translation>
    </message>
    <message>
      <source>Least spacing, m</source>
      <translation>Наименьшее расстояние, м</translation>
    </message>
    <message>
      <source>Leave keep-zones out of the target</source>
      <translation>Не включать участки без рубки в цель</translation>
    </message>
    <message>
      <source>Leave standing</source>
      <translation>Оставить на корню</translation>
    </message>
    <message>
      <source>Leave {amount}</source>
      <translation>Оставить {amount}</translation>
    </message>
    <message>
      <source>Leave, m²/ha</source>
      <translation>Оставить, м²/га</translation>
    </message>
    <message>
      <source>Leave, stems/ha</source>
      <translation>Оставить, шт./га</translation>
    </message>
    <message>
      <source>Leaves trees to the plan again.</source>
      <translation>Возвращает деревья в автоматический расчёт.</translation>
    </message>
    <message>
      <source>Length of all trails, m</source>
      <translation>Длина всех волоков, м</translation>
    </message>
    <message>
      <source>Length on the planned ground, m</source>
      <translation>Длина на площади рубки, м</translation>
    </message>
    <message>
      <source>Length, m/ha</source>
      <translation>Длина, м/га</translation>
    </message>
    <message>
      <source>Less what the trails take (estimate)</source>
      <translation>За вычетом волоков (оценка)</translation>
    </message>
    <message>
      <source>Likely range</source>
      <translation>Вероятные пределы</translation>
    </message>
    <message>
      <source>Likewise in other stands ({count}): {names}</source>
      <translation>Так же и в других выделах ({count}): {names}</translation>
    </message>
    <message>
      <source>Line {line} has {found} values under {named} column names, so they cannot be matched. Mend the line, or choose another delimiter or header line.</source>
      <translation>В строке {line} значений: {found}, а столбцов в заголовке: {named}, поэтому их нельзя сопоставить. Исправьте строку или выберите другой разделитель или строку заголовка.</translation>
    </message>
    <message>
      <source>Lines for the head of the report, each as “label: value”.</source>
      <translation>Строки для шапки отчёта, каждая в виде «название: значение».</translation>
    </message>
    <message>
      <source>List of crop trees</source>
      <translation>Ведомость целевых деревьев</translation>
    </message>
    <message>
      <source>Lists and report</source>
      <translation>Ведомости и отчёт</translation>
    </message>
    <message>
      <source>Living trees</source>
      <translation>Живые деревья</translation>
    </message>
    <message>
      <source>Living trees that were planned: {count}. The others: {reasons}.</source>
      <translation>Живых деревьев, вошедших в отбор: {count}. Остальные: {reasons}.</translation>
    </message>
    <message>
      <source>Load sample raster</source>
      <translation>Загрузить пример растра</translation>
    </message>
    <message>
      <source>Load sample stand</source>
      <translation>Загрузить пример</translation>
    </message>
    <message>
      <source>Longitude and latitude are taken as WGS 84.</source>
      <translation>Долгота и широта приняты в WGS 84.</translation>
    </message>
    <message>
      <source>Look-alike</source>
      <translation>Похожее дерево</translation>
    </message>
    <message>
      <source>Looking for planting rows</source>
      <translation>Поиск рядов культур</translation>
    </message>
    <message>
      <source>Lower storey</source>
      <translation>Нижний ярус</translation>
    </message>
    <message>
      <source>Lower storey and undergrowth</source>
      <translation>Нижний ярус и тонкомер</translation>
    </message>
    <message>
      <source>Lower tops are taken for undergrowth, and are not listed.</source>
      <translation>Более низкие вершины считаются подростом и в список не попадают.</translation>
    </message>
    <message>
      <source>Lower Δ to {share:.1f}%</source>
      <translation>Уменьшить Δ до {share:.1f}%</translation>
    </message>
    <message>
      <source>Lower δ to {spacing:.2f} m</source>
      <translation>Уменьшить δ до {spacing:.2f} м</translation>
    </message>
    <message>
      <source>Lowest tree, m</source>
      <translation>Наименьшая высота дерева, м</translation>
    </message>
    <message>
      <source>Made on {year}-{month:02}-{day:02}.</source>
      <translation>Составлено {day:02}.{month:02}.{year}.</translation>
    </message>
    <message>
      <source>Magnetic declination, °</source>
      <translation>Магнитное склонение, °</translation>
    </message>
    <message>
      <source>Main species</source>
      <translation>Преобладающая порода</translation>
    </message>
    <message>
      <source>Makes a layer of trees from a CSV, TXT, XLSX or ODS table, or from a GeoTIFF of the canopy's heights.</source>
      <translation>Создаёт слой деревьев из таблицы CSV, TXT, XLSX или ODS либо из растра высот полога (GeoTIFF).</translation>
    </message>
    <message>
      <source>Makes a point for each tree top in a canopy height model, or in a surface (DSM) with its terrain (DTM). Trees under other crowns are not seen. Look the tops over before you mark them.</source>
      <translation>Ставит точку на каждую вершину дерева по модели высот полога или по поверхности (ЦММ) с рельефом (ЦМР). Деревья под чужими кронами не видны. Просмотрите вершины перед отбором.</translation>
    </message>
    <message>
      <source>Makes a point layer from a CSV, TSV, TXT, XLSX or ODS table. Whatever is left empty is detected, and the log says how. A local grid needs no CRS.</source>
      <translation>Создаёт точечный слой из таблицы CSV, TSV, TXT, XLSX или ODS. Всё, что не задано, определяется автоматически и записывается в журнал. Для местной сетки система координат не нужна.</translation>
    </message>
    <message>
      <source>Makes room for tree {number} of {size:.0f} cm, {metres:.1f} m away.</source>
      <translation>Даёт простор дереву {number} диаметром {size:.0f} см в {metres:.1f} м.</translation>
    </message>
    <message>
      <source>Makes room for tree {number} of ≈{size:.0f} cm, {metres:.1f} m away.</source>
      <translation>Даёт простор дереву {number} диаметром ≈{size:.0f} см в {metres:.1f} м.</translation>
    </message>
    <message>
      <source>Makes trees crop trees.</source>
      <translation>Делает деревья целевыми.</translation>
    </message>
    <message>
      <source>Map</source>
      <translation>Карта</translation>
    </message>
    <message>
      <source>Mark the trees first. Then you can send them to the forest, or take a package back.</source>
      <translation>Сначала выполните отбор. Потом можно отправить пакет в лес или загрузить его обратно.</translation>
    </message>
    <message>
      <source>Mark trees</source>
      <translation>Начать отбор</translation>
    </message>
    <message>
      <source>Mark trees for thinning</source>
      <translation>Назначить деревья в рубку ухода</translation>
    </message>
    <message>
      <source>Marked by</source>
      <translation>Отбор провёл</translation>
    </message>
    <message>
      <source>Marked trees</source>
      <translation>Отбор деревьев в рубку</translation>
    </message>
    <message>
      <source>Marking</source>
      <translation>Отбор</translation>
    </message>
    <message>
      <source>Marking from “{field}” (cut: {cut}; keep: {keep}).</source>
      <translation>Отбор из «{field}» (в рубку: {cut}; оставить: {keep}).</translation>
    </message>
    <message>
      <source>Marking to check</source>
      <translation>Поле с отбором</translation>
    </message>
    <message>
      <source>Marking trees</source>
      <translation>Отбор деревьев</translation>
    </message>
    <message>
      <source>Markings in each generation, an even number.</source>
      <translation>Число вариантов отбора в поколении, чётное.</translation>
    </message>
    <message>
      <source>May wind by, m</source>
      <translation>Изгибы до, м</translation>
    </message>
    <message>
      <source>Mean</source>
      <translation>Среднее</translation>
    </message>
    <message>
      <source>Mean diameter cut, cm</source>
      <translation>Средний диаметр в рубку, см</translation>
    </message>
    <message>
      <source>Mean diameter kept, cm</source>
      <translation>Средний диаметр после, см</translation>
    </message>
    <message>
      <source>Mean diameter of canopy trees, cm</source>
      <translation>Средний диаметр верхнего полога, см</translation>
    </message>
    <message>
      <source>Mean diameter, m</source>
      <translation>Средний диаметр, м</translation>
    </message>
    <message>
      <source>Mean haul, m</source>
      <translation>Среднее расстояние трелёвки, м</translation>
    </message>
    <message>
      <source>Mean height (Lorey), m</source>
      <translation>Средняя высота (по Лорею), м</translation>
    </message>
    <message>
      <source>Mean spacing, m</source>
      <translation>Среднее расстояние, м</translation>
    </message>
    <message>
      <source>Mean stem, m³</source>
      <translation>Средний объём хлыста, м³</translation>
    </message>
    <message>
      <source>Measured</source>
      <translation>Измерено</translation>
    </message>
    <message>
      <source>Measured as</source>
      <translation>Что измерено</translation>
    </message>
    <message>
      <source>Method</source>
      <translation>Способ отбора</translation>
    </message>
    <message>
      <source>Metres across a typical canopy tree's crown. Left empty, it follows from the height.</source>
      <translation>Поперечник типичной кроны верхнего полога в метрах. Если не задан, определяется по высоте.</translation>
    </message>
    <message>
      <source>Minor species</source>
      <translation>Породы примеси</translation>
    </message>
    <message>
      <source>Minor species are not spared.</source>
      <translation>Сохранение пород примеси отключено.</translation>
    </message>
    <message>
      <source>More is cut than you asked for: {kept} stays in place of {wanted}.</source>
      <translation>Вырубается больше, чем задано: остаётся {kept} вместо {wanted}.</translation>
    </message>
    <message>
      <source>More than {limit} million pairs of trees are closer than {spacing} m, which is too many to plan. Choose a smaller spacing, or split the cutting area into stands.</source>
      <translation>Пар деревьев ближе {spacing} м больше {limit} млн — это слишком много для расчёта. Уменьшите расстояние или разделите лесосеку на выделы.</translation>
    </message>
    <message>
      <source>Most basal area that can stay at this spacing</source>
      <translation>Наибольшая доля суммы площадей сечений при этом расстоянии</translation>
    </message>
    <message>
      <source>Move, add and delete trails with QGIS's tools. The marking follows when you save the edit.</source>
      <translation>Сдвигайте, добавляйте и удаляйте волоки инструментами QGIS. Отбор обновится, когда вы сохраните правки.</translation>
    </message>
    <message>
      <source>Moves the parallel trails sideways, to the right of their direction.</source>
      <translation>Сдвигает параллельные волоки вбок, вправо от их направления.</translation>
    </message>
    <message>
      <source>Mutation probability</source>
      <translation>Вероятность мутации</translation>
    </message>
    <message>
      <source>NO</source>
      <translation>НЕТ</translation>
    </message>
    <message>
      <source>Nearest stems</source>
      <translation>Ближайшие стволы</translation>
    </message>
    <message>
      <source>Neighbours</source>
      <translation>Соседи</translation>
    </message>
    <message>
      <source>Neither δ nor a cut rule demands it.</source>
      <translation>Ни δ, ни правила рубки этого не требуют.</translation>
    </message>
    <message>
      <source>Neutral</source>
      <translation>Нейтральный</translation>
    </message>
    <message>
      <source>Next plot</source>
      <translation>Следующая пробная площадь</translation>
    </message>
    <message>
      <source>Next:</source>
      <translation>Дальше:</translation>
    </message>
    <message>
      <source>No CRS: the coordinates are read as {unit}, and converted to metres.</source>
      <translation>Системы координат нет: единица координат — {unit}, они пересчитаны в метры.</translation>
    </message>
    <message>
      <source>No CRS: the coordinates are taken as metres.</source>
      <translation>Системы координат нет: координаты приняты в метрах.</translation>
    </message>
    <message>
      <source>No choice of whole trees was found that comes near enough to the target. Widen the tolerance.</source>
      <translation>Не найден набор целых деревьев, достаточно близкий к цели. Увеличьте допуск.</translation>
    </message>
    <message>
      <source>No choice of whole trees was found that meets both. Widen the tolerance.</source>
      <translation>Не найден набор целых деревьев, отвечающий обоим требованиям. Увеличьте допуск.</translation>
    </message>
    <message>
      <source>No field holds the trees' numbers, so lists number them by row.</source>
      <translation>Поля с номерами деревьев нет, поэтому в ведомостях они нумеруются по строкам.</translation>
    </message>
    <message>
      <source>No field is known to name the stands, so they are numbered by row. You can choose the name field.</source>
      <translation>Поле с названиями выделов не найдено, поэтому они пронумерованы по строкам. Его можно выбрать вручную.</translation>
    </message>
    <message>
      <source>No field is named like a diameter. Choose the diameter field among: {names}.</source>
      <translation>Ни одно поле не похоже по имени на диаметр. Выберите поле диаметра из: {names}.</translation>
    </message>
    <message>
      <source>No intensity is given, so the target is not a share of the volume.</source>
      <translation>Интенсивность не задана, поэтому цель считается не по запасу.</translation>
    </message>
    <message>
      <source>No landing is given, so no skidding direction is shown.</source>
      <translation>Погрузочный пункт не задан, поэтому направление трелёвки не показано.</translation>
    </message>
    <message>
      <source>No living tree is left above the lower storey. Narrow its rule.</source>
      <translation>Над нижним ярусом не осталось живых деревьев. Уточните его правило.</translation>
    </message>
    <message>
      <source>No marking was found that meets both the target and the spacing.</source>
      <translation>Не найден отбор, при котором и цель достигнута, и расстояние выдержано.</translation>
    </message>
    <message>
      <source>No open points.</source>
      <translation>Нерешённых вопросов нет.</translation>
    </message>
    <message>
      <source>No planting rows were found. Set this to 0, and give the distance between parallel trails.</source>
      <translation>Ряды культур не найдены. Поставьте здесь 0 и задайте расстояние между параллельными волоками.</translation>
    </message>
    <message>
      <source>No row can be judged: {reasons}. Check the diameter field and its unit.</source>
      <translation>Ни одну строку нельзя оценить: {reasons}. Проверьте поле диаметра и его единицу.</translation>
    </message>
    <message>
      <source>No row has numbers in both “{x}” and “{y}”. Choose the coordinate columns.</source>
      <translation>Нет строк с числами и в «{x}», и в «{y}». Выберите столбцы координат.</translation>
    </message>
    <message>
      <source>No row of “{layer}” has a single point. Choose a layer with one point for each tree.</source>
      <translation>В слое «{layer}» нет строк ровно с одной точкой. Выберите слой, где каждому дереву соответствует точка.</translation>
    </message>
    <message>
      <source>No separate plots</source>
      <translation>Без деления на пробы</translation>
    </message>
    <message>
      <source>No skid trail reaches the landing, because keep-zones close the way or the stand is too small for one. Move the landing, or draw the way as a trail of your own.</source>
      <translation>Ни один волок не доходит до погрузочного пункта: путь закрыт участками без рубки или выдел слишком мал для волока. Перенесите погрузочный пункт или начертите путь как свой волок.</translation>
    </message>
    <message>
      <source>No skid trail reaches the landing, because the ground around it is too steep or closed by keep-zones. Move the landing, or allow steeper slopes if the machine can take them.</source>
      <translation>Ни один волок не доходит до погрузочного пункта: вокруг него слишком круто или путь закрыт участками без рубки. Перенесите погрузочный пункт или разрешите больший уклон, если он по силам машине.</translation>
    </message>
    <message>
      <source>No skid trail reaches the landing, because the terrain does not cover the way to it. Move the landing, or choose a terrain that covers it.</source>
      <translation>Ни один волок не доходит до погрузочного пункта: модель рельефа не покрывает путь к нему. Перенесите погрузочный пункт или выберите модель рельефа, которая его покрывает.</translation>
    </message>
    <message>
      <source>No skid trail reaches the landing, which is inside a keep-zone or at its edge. Move the landing.</source>
      <translation>Ни один волок не доходит до погрузочного пункта: он внутри участка без рубки или у его края. Перенесите погрузочный пункт.</translation>
    </message>
    <message>
      <source>No skid trail reaches the landing, which is {distance} m from the stands. Place it nearer, or draw the way to it as a trail of your own.</source>
      <translation>Ни один волок не доходит до погрузочного пункта: он в {distance} м от выделов. Поставьте его ближе или начертите путь к нему как свой волок.</translation>
    </message>
    <message>
      <source>No thinning</source>
      <translation>Без рубки</translation>
    </message>
    <message>
      <source>No top fits those in rows {rows} of their table: they may stand under the canopy.</source>
      <translation>Не нашлось вершин для строк таблицы {rows}: возможно, эти деревья стоят под пологом.</translation>
    </message>
    <message>
      <source>No trail from the landing reaches the stand, so it is not thinned.</source>
      <translation>Ни один волок от погрузочного пункта не доходит до выдела, поэтому рубка в нём не назначена.</translation>
    </message>
    <message>
      <source>No trail reaches this stand, so it has no target.</source>
      <translation>До этого выдела не достать ни с одного волока, поэтому цели у него нет.</translation>
    </message>
    <message>
      <source>No tree counts as living.</source>
      <translation>Ни одно дерево не считается живым.</translation>
    </message>
    <message>
      <source>No tree falls under “{rule}”. Check that this is meant.</source>
      <translation>Под правило «{rule}» не попало ни одно дерево. Проверьте, так ли задумано.</translation>
    </message>
    <message>
      <source>No tree grows as fast as “past” says. Give metres of diameter a year, and NaN where it is unknown.</source>
      <translation>Деревья не растут так быстро, как указано в «past». Задайте прирост по диаметру в метрах в год, а где он неизвестен — NaN.</translation>
    </message>
    <message>
      <source>No tree has these values in “{field}”: {values}. Check the values to cut first.</source>
      <translation>Ни у одного дерева в поле «{field}» нет значений: {values}. Проверьте, что рубить в первую очередь.</translation>
    </message>
    <message>
      <source>No tree is of the species {names}. The layer has: {present}.</source>
      <translation>Нет деревьев пород: {names}. В слое есть: {present}.</translation>
    </message>
    <message>
      <source>No tree is to be cut, so the cut list is empty.</source>
      <translation>В рубку ничего не назначено, поэтому ведомость пуста.</translation>
    </message>
    <message>
      <source>No tree lies in any stand. Check the stand layer and its CRS.</source>
      <translation>Ни одно дерево не попало в выделы. Проверьте слой выделов и его систему координат.</translation>
    </message>
    <message>
      <source>No tree was found in the forest, so there is nothing to plan.</source>
      <translation>В лесу не найдено ни одного дерева, планировать нечего.</translation>
    </message>
    <message>
      <source>No trees stand too close, and none is marked against a rule.</source>
      <translation>Слишком близких деревьев нет, правила не нарушены.</translation>
    </message>
    <message>
      <source>No two kept trees stand closer than this, in metres on the ground between stem centres.</source>
      <translation>Оставленные деревья стоят не ближе этого расстояния, в метрах на местности между центрами стволов.</translation>
    </message>
    <message>
      <source>No. {number}, {height:.1f} m</source>
      <translation>№ {number}, {height:.1f} м</translation>
    </message>
    <message>
      <source>None: a local grid in metres</source>
      <translation>Нет: местная сетка в метрах</translation>
    </message>
    <message>
      <source>Normal</source>
      <translation>Обычная</translation>
    </message>
    <message>
      <source>Normal basal area, m²/ha</source>
      <translation>Нормальная сумма площадей сечений, м²/га</translation>
    </message>
    <message>
      <source>Normal, m²/ha</source>
      <translation>Норм., м²/га</translation>
    </message>
    <message>
      <source>Not found</source>
      <translation>Не найдено</translation>
    </message>
    <message>
      <source>Not in this survey</source>
      <translation>Нет в этом перечёте</translation>
    </message>
    <message>
      <source>Not used</source>
      <translation>Не учтено</translation>
    </message>
    <message>
      <source>Not used: {columns}</source>
      <translation>Не используются: {columns}</translation>
    </message>
    <message>
      <source>Not visited</source>
      <translation>Не осмотрено</translation>
    </message>
    <message>
      <source>Note</source>
      <translation>Заметка</translation>
    </message>
    <message>
      <source>Notes</source>
      <translation>Примечания</translation>
    </message>
    <message>
      <source>Nothing in it is new.</source>
      <translation>Ничего нового нет.</translation>
    </message>
    <message>
      <source>Number of trails: {count}. They are {width:g} m wide, and their length is {length:.0f} m in all.</source>
      <translation>Число волоков: {count}. Их ширина — {width:g} м, общая длина — {length:.0f} м.</translation>
    </message>
    <message>
      <source>Numbers are the walking order of the cut list, NOT THE TREES' NUMBERS.</source>
      <translation>Числа — порядок обхода по ведомости рубки, А НЕ НОМЕРА ДЕРЕВЬЕВ.</translation>
    </message>
    <message>
      <source>Of all living trees, by relascope or plots; ten sweeps give about ±2.5 m²/ha. What the list lacks of it counts as standing.</source>
      <translation>Всех живых деревьев, по полнотомеру или пробным площадям; десять реласкопических площадок дают около ±2,5 м²/га. То, чего нет в списке, считается оставленным.</translation>
    </message>
    <message>
      <source>Of that, listed trees</source>
      <translation>В том числе деревья из списка</translation>
    </message>
    <message>
      <source>Of that, unmarked on trails (estimate)</source>
      <translation>В т. ч. неотмеченные на волоках (оценка)</translation>
    </message>
    <message>
      <source>Of that, unseen trees (estimate)</source>
      <translation>В т. ч. невидимые (оценка)</translation>
    </message>
    <message>
      <source>Of the listed trees' basal area, {own:.0f}% is cut.</source>
      <translation>У деревьев списка вырубается {own:.0f}% площади сечений.</translation>
    </message>
    <message>
      <source>Of the parallel trails, clockwise from grid north.</source>
      <translation>Направление параллельных волоков, по часовой стрелке от севера сетки.</translation>
    </message>
    <message>
      <source>Of the targets, “{target}” binds: it allows the lightest cut. The others: {others}.</source>
      <translation>Рубку ограничивает самая щадящая из целей: «{target}». Остальные: {others}.</translation>
    </message>
    <message>
      <source>Of the thickest fifth of the trees, {own:.0f}% are cut, for {whole:.0f}% of the basal area.</source>
      <translation>Из 20% самых толстых деревьев вырубается {own:.0f}% при выборке {whole:.0f}% по площади сечений.</translation>
    </message>
    <message>
      <source>Offset, m</source>
      <translation>Смещение, м</translation>
    </message>
    <message>
      <source>Old part</source>
      <translation>Старшая часть</translation>
    </message>
    <message>
      <source>On the map</source>
      <translation>На карте</translation>
    </message>
    <message>
      <source>On the map, but not among the planned living trees: {trees}.</source>
      <translation>Есть на карте, но не входят в число живых деревьев, вошедших в расчёт: {trees}.</translation>
    </message>
    <message>
      <source>On the map: plot {name}</source>
      <translation>На карте: пробная площадь {name}</translation>
    </message>
    <message>
      <source>On trails</source>
      <translation>На волоках</translation>
    </message>
    <message>
      <source>One stand, with no plots</source>
      <translation>Одно насаждение, без пробных площадей</translation>
    </message>
    <message>
      <source>One tree of {size:.0f} cm holds {share:.0f}% of the basal area. It is planned as true; check that it is.</source>
      <translation>На одно дерево диаметром {size:.0f} см приходится {share:.0f}% суммы площадей сечений. Значение принято за верное; проверьте его.</translation>
    </message>
    <message>
      <source>Only ZIP files are unpacked, so these were not read: {names}. Unpack them yourself.</source>
      <translation>Распаковываются только ZIP-файлы, поэтому не прочитаны: {names}. Распакуйте их сами.</translation>
    </message>
    <message>
      <source>Only one of “{layer}” and the trees has a CRS; their coordinates are taken to be in the same grid.</source>
      <translation>Система координат есть только у одного из слоёв — «{layer}» или деревьев; считается, что их координаты в одной сетке.</translation>
    </message>
    <message>
      <source>Only protected trees stand closer.</source>
      <translation>Ближе стоят только сохраняемые деревья.</translation>
    </message>
    <message>
      <source>Only the checked marking cuts</source>
      <translation>В рубку только в проверяемом</translation>
    </message>
    <message>
      <source>Only the latest survey, by “{field}”</source>
      <translation>Только последний перечёт, по полю «{field}»</translation>
    </message>
    <message>
      <source>Only the plugin cuts</source>
      <translation>В рубку только у модуля</translation>
    </message>
    <message>
      <source>Only the rows themselves are taken for trails. Other trees within the trail width: {count}. Check that the machine fits.</source>
      <translation>Под волоки вырубаются только сами ряды. Других деревьев в пределах ширины волока: {count}. Проверьте, пройдёт ли машина.</translation>
    </message>
    <message>
      <source>Only the sheet “{name}” is read, though these have a table like it: {names}.</source>
      <translation>Прочитан только лист «{name}», хотя похожие таблицы есть и на листах: {names}.</translation>
    </message>
    <message>
      <source>Only trees that are protected or out of reach stand closer.</source>
      <translation>Ближе стоят только сохраняемые деревья и деревья вне досягаемости.</translation>
    </message>
    <message>
      <source>Only {count} of the close pairs are listed.</source>
      <translation>Перечислены не все слишком близкие пары, а только {count}.</translation>
    </message>
    <message>
      <source>Open folder</source>
      <translation>Открыть папку</translation>
    </message>
    <message>
      <source>Open table or raster…</source>
      <translation>Таблица или растр…</translation>
    </message>
    <message>
      <source>Open the terrain's file</source>
      <translation>Открыть файл рельефа</translation>
    </message>
    <message>
      <source>Opening the saved plan</source>
      <translation>Открытие сохранённого плана</translation>
    </message>
    <message>
      <source>Or run this in Terminal and restart QGIS: {command}</source>
      <translation>Или выполните в Терминале эту команду и перезапустите QGIS: {command}</translation>
    </message>
    <message>
      <source>Other notes</source>
      <translation>Прочие заметки</translation>
    </message>
    <message>
      <source>Otherwise the rest of the stand is cut harder, to make up for the keep-zones.</source>
      <translation>Иначе остальная часть выдела вырубается сильнее, чтобы возместить участки без рубки.</translation>
    </message>
    <message>
      <source>Out of reach</source>
      <translation>Вне досягаемости</translation>
    </message>
    <message>
      <source>Out of reach, ha</source>
      <translation>Вне досягаемости, га</translation>
    </message>
    <message>
      <source>Out of reach: {hectares:.2f} ha, with {share:.0f}% of the trees.</source>
      <translation>Вне досягаемости: {hectares:.2f} га, на них {share:.0f}% деревьев.</translation>
    </message>
    <message>
      <source>Outside the keep-zones {own:.0f}% of the basal area is cut, to make {whole:.0f}% of the whole stand.</source>
      <translation>Вне участков без рубки вырубается {own:.0f}% суммы площадей сечений, чтобы по всему насаждению вышло {whole:.0f}%.</translation>
    </message>
    <message>
      <source>Over half of the basal area is cut, and the forecast was not tested on such cuts.</source>
      <translation>Вырубается больше половины суммы площадей сечений, а на таких рубках прогноз не проверялся.</translation>
    </message>
    <message>
      <source>Over half of the stand is cut.</source>
      <translation>Вырубается больше половины древостоя.</translation>
    </message>
    <message>
      <source>Over half of the stand is cut: {share:.0f}% of its basal area. Check the target and the hectares.</source>
      <translation>Вырубается больше половины древостоя: {share:.0f}% суммы площадей сечений. Проверьте цель и площадь.</translation>
    </message>
    <message>
      <source>Over {count} pairs of stands overlap or touch. Choose a layer in which the stands lie side by side.</source>
      <translation>Более {count} пар выделов перекрываются или соприкасаются. Выберите слой, в котором выделы не наложены друг на друга.</translation>
    </message>
    <message>
      <source>Over, cm</source>
      <translation>Свыше, см</translation>
    </message>
    <message>
      <source>Owner</source>
      <translation>Владелец</translation>
    </message>
    <message>
      <source>Page {page} of {pages}</source>
      <translation>Стр. {page} из {pages}</translation>
    </message>
    <message>
      <source>Pairs closer than {spacing} m that stay: {pairs}.</source>
      <translation>Остаётся пар ближе {spacing} м: {pairs}.</translation>
    </message>
    <message>
      <source>Pairs of kept trees that are too close</source>
      <translation>Слишком близкие пары оставленных деревьев</translation>
    </message>
    <message>
      <source>Pairs of kept trees too close across a border between stands: {pairs}.</source>
      <translation>Слишком близких пар оставленных деревьев через границу выделов: {pairs}.</translation>
    </message>
    <message>
      <source>Pairs of protected trees closer than δ, which both stay: {count}.</source>
      <translation>Пар сохраняемых деревьев ближе δ, где остаются оба: {count}.</translation>
    </message>
    <message>
      <source>Pairs too close</source>
      <translation>Слишком близких пар</translation>
    </message>
    <message>
      <source>Pairs too close ({shown} of {pairs})</source>
      <translation>Слишком близкие пары ({shown} из {pairs})</translation>
    </message>
    <message>
      <source>Parallel trails every, m</source>
      <translation>Параллельные волоки через, м</translation>
    </message>
    <message>
      <source>Parameter</source>
      <translation>Параметр</translation>
    </message>
    <message>
      <source>Passes</source>
      <translation>Проходит</translation>
    </message>
    <message>
      <source>Per-hectare figures rest on about {area:.3f} ha, estimated from the trees (likely error {error:.0f}%).</source>
      <translation>Показатели на гектар рассчитаны примерно на {area:.3f} га — это оценка по деревьям (стандартная ошибка {error:.0f}%).</translation>
    </message>
    <message>
      <source>Per-hectare figures rest on {area:.3f} ha, the plot area that you gave.</source>
      <translation>Показатели на гектар рассчитаны на {area:.3f} га — указанную вами площадь участка.</translation>
    </message>
    <message>
      <source>Per-hectare figures rest on {area:.3f} ha, the polygons of the planned stands.</source>
      <translation>Показатели на гектар рассчитаны на {area:.3f} га — полигоны рассчитанных выделов.</translation>
    </message>
    <message>
      <source>Photos are not taken back: {names}.</source>
      <translation>Фотографии не загружаются: {names}.</translation>
    </message>
    <message>
      <source>Pinned</source>
      <translation>Закреплено</translation>
    </message>
    <message>
      <source>Pinned or from the forest</source>
      <translation>Закреплено или из леса</translation>
    </message>
    <message>
      <source>Pins and cut rules take most of them.</source>
      <translation>Большинство из них назначено закреплениями и правилами рубки.</translation>
    </message>
    <message>
      <source>Pins and keep rules alone hold {share}, {over:.1f} percentage points more than the tolerance allows. They are obeyed, and every other tree is cut.</source>
      <translation>Одни только закрепления и правила сохранения оставляют {share} — на {over:.1f} процентного пункта больше допуска. Они выполнены, а все прочие деревья назначены в рубку.</translation>
    </message>
    <message>
      <source>Pins are not settings: to repeat this marking, open the QGIS project that holds them.</source>
      <translation>Закреплённые деревья не входят в настройки: чтобы повторить этот отбор, откройте проект QGIS, в котором они сохранены.</translation>
    </message>
    <message>
      <source>Pins that match no tree of this marking, and are ignored: {count}.</source>
      <translation>Не учтено закреплений, которым не нашлось дерева в этом отборе: {count}.</translation>
    </message>
    <message>
      <source>Pins trees to be cut.</source>
      <translation>Закрепляет деревья как назначенные в рубку.</translation>
    </message>
    <message>
      <source>Pins trees to stay.</source>
      <translation>Закрепляет деревья как оставляемые.</translation>
    </message>
    <message>
      <source>Pins, cut rules and trails alone take {share}, {over:.1f} percentage points more than the tolerance allows. They are obeyed, and no other tree is cut.</source>
      <translation>Одни только закрепления, правила рубки и волоки забирают {share} — на {over:.1f} процентного пункта больше допуска. Они выполнены, и больше ничего не рубится.</translation>
    </message>
    <message>
      <source>Place the landing with a click on the map</source>
      <translation>Указать погрузочный пункт щелчком на карте</translation>
    </message>
    <message>
      <source>Plan a thinning…</source>
      <translation>Спланировать рубку ухода…</translation>
    </message>
    <message>
      <source>Plan the young part apart</source>
      <translation>Выделить молодую часть</translation>
    </message>
    <message>
      <source>Plan without it</source>
      <translation>Отбор без него</translation>
    </message>
    <message>
      <source>Plans the selected trees only.</source>
      <translation>Расчёт только для выбранных деревьев.</translation>
    </message>
    <message>
      <source>Plot</source>
      <translation>Пробная площадь</translation>
    </message>
    <message>
      <source>Plot area, ha</source>
      <translation>Площадь участка, га</translation>
    </message>
    <message>
      <source>Plot centre</source>
      <translation>Центр пробной площади</translation>
    </message>
    <message>
      <source>Plot field</source>
      <translation>Поле пробной площади</translation>
    </message>
    <message>
      <source>Plot {name}</source>
      <translation>Пробная площадь {name}</translation>
    </message>
    <message>
      <source>Plots from “{field}”, each planned alone: {count}.</source>
      <translation>Пробных площадей по полю «{field}», с отдельным отбором на каждой: {count}.</translation>
    </message>
    <message>
      <source>Plugin</source>
      <translation>Модуль</translation>
    </message>
    <message>
      <source>Polygons, each planned to its own target on its own hectares. Trees outside them all are skipped.</source>
      <translation>Полигоны; каждый рассчитывается со своей целью на свою площадь. Деревья вне всех выделов пропускаются.</translation>
    </message>
    <message>
      <source>Population</source>
      <translation>Размер популяции</translation>
    </message>
    <message>
      <source>Position</source>
      <translation>Положение</translation>
    </message>
    <message>
      <source>Positions from the azimuth “{azimuth}”, in {unit} clockwise from north, and the distance “{distance}”.</source>
      <translation>Положения получены по азимуту «{azimuth}» ({unit}, по часовой стрелке от севера) и расстоянию «{distance}».</translation>
    </message>
    <message>
      <source>Positions from “{field}”: first the {first}, then the {second}.</source>
      <translation>Координаты из поля «{field}» в порядке: {first}, {second}.</translation>
    </message>
    <message>
      <source>Positions in “{name}” may be off by 100 m or more, because QGIS knows no datum shift between {source} and {target} here. Give the layer a CRS that includes the shift (towgs84).</source>
      <translation>Положение объектов в «{name}» может быть неверным на 100 м и более: QGIS не знает для этой местности параметров перехода между датумами ({source} и {target}). Задайте слою систему координат с параметрами перехода (towgs84).</translation>
    </message>
    <message>
      <source>Prescription</source>
      <translation>Задание</translation>
    </message>
    <message>
      <source>Press “Check it”.</source>
      <translation>Нажмите «Проверить».</translation>
    </message>
    <message>
      <source>Press “Find the tops”.</source>
      <translation>Нажмите «Найти вершины».</translation>
    </message>
    <message>
      <source>Press “Mark trees”.</source>
      <translation>Нажмите «Начать отбор».</translation>
    </message>
    <message>
      <source>Previous plot</source>
      <translation>Предыдущая пробная площадь</translation>
    </message>
    <message>
      <source>Price</source>
      <translation>Цена</translation>
    </message>
    <message>
      <source>Prices</source>
      <translation>Цены</translation>
    </message>
    <message>
      <source>Progress of the search</source>
      <translation>Ход поиска</translation>
    </message>
    <message>
      <source>Put evenness before size</source>
      <translation>Равномерность важнее диаметра</translation>
    </message>
    <message>
      <source>Put size before evenness</source>
      <translation>Сильнее учитывать диаметр</translation>
    </message>
    <message>
      <source>Quadratic mean diameter, cm</source>
      <translation>Средний диаметр (квадр.), см</translation>
    </message>
    <message>
      <source>Quality field</source>
      <translation>Поле качества</translation>
    </message>
    <message>
      <source>Quality from “{field}”: {best} is taken as best, {worst} as worst.</source>
      <translation>Качество из «{field}»: лучшим считается значение {best}, худшим — {worst}.</translation>
    </message>
    <message>
      <source>Quick</source>
      <translation>Быстрая</translation>
    </message>
    <message>
      <source>Rasters</source>
      <translation>Растры</translation>
    </message>
    <message>
      <source>Read as you corrected it for these columns before.</source>
      <translation>Применены ваши прежние исправления для таких столбцов.</translation>
    </message>
    <message>
      <source>Read as {name} text.</source>
      <translation>Прочитано как текст в кодировке {name}.</translation>
    </message>
    <message>
      <source>Read from the sheet “{name}”.</source>
      <translation>Прочитано с листа «{name}».</translation>
    </message>
    <message>
      <source>Read with your corrections.</source>
      <translation>Прочитано с вашими исправлениями.</translation>
    </message>
    <message>
      <source>Reading the trees</source>
      <translation>Чтение деревьев</translation>
    </message>
    <message>
      <source>Reason</source>
      <translation>Причина</translation>
    </message>
    <message>
      <source>Received by</source>
      <translation>Наряд принял</translation>
    </message>
    <message>
      <source>Redo</source>
      <translation>Вернуть</translation>
    </message>
    <message>
      <source>Redo the pin</source>
      <translation>Вернуть закрепление</translation>
    </message>
    <message>
      <source>Relative density (1 = {normal:g} m²/ha)</source>
      <translation>Относительная полнота (1 = {normal:g} м²/га)</translation>
    </message>
    <message>
      <source>Remove all pins</source>
      <translation>Снять все закрепления</translation>
    </message>
    <message>
      <source>Report</source>
      <translation>Отчёт</translation>
    </message>
    <message>
      <source>Report on the check…</source>
      <translation>Отчёт о проверке…</translation>
    </message>
    <message>
      <source>Report…</source>
      <translation>Отчёт…</translation>
    </message>
    <message>
      <source>Result</source>
      <translation>Итог</translation>
    </message>
    <message>
      <source>Rival → crop tree</source>
      <translation>Конкурент → целевое дерево</translation>
    </message>
    <message>
      <source>Rivals cut per crop tree</source>
      <translation>Вырубается конкурентов на дерево</translation>
    </message>
    <message>
      <source>Row in the layer</source>
      <translation>Строка слоя</translation>
    </message>
    <message>
      <source>Row {row}</source>
      <translation>Строка {row}</translation>
    </message>
    <message>
      <source>Row {row} gives another price for the same tree as an earlier row. Leave one.</source>
      <translation>В строке {row} для того же дерева указана другая цена, чем выше. Оставьте одну.</translation>
    </message>
    <message>
      <source>Row {row} gives another volume for the same tree as an earlier row. Leave one.</source>
      <translation>В строке {row} для того же дерева указан другой объём, чем выше. Оставьте один.</translation>
    </message>
    <message>
      <source>Row {row} has no diameter. Put the whole header in one row, above the figures.</source>
      <translation>В строке {row} нет диаметра. Запишите весь заголовок в одну строку, над числами.</translation>
    </message>
    <message>
      <source>Row {row} has no height class. Give it in every row.</source>
      <translation>В строке {row} нет разряда высот. Укажите его в каждой строке.</translation>
    </message>
    <message>
      <source>Row {row} has no species. Name it in every row, or write * for all other species.</source>
      <translation>В строке {row} нет породы. Укажите её в каждой строке или поставьте * для всех прочих пород.</translation>
    </message>
    <message>
      <source>Row {row} has “{value}” in “{field}”. Give a number above zero.</source>
      <translation>В строке {row} в столбце «{field}» стоит «{value}». Укажите число больше нуля.</translation>
    </message>
    <message>
      <source>Row {row} of the guide lacks a species or a number. Fill it in.</source>
      <translation>В строке {row} норматива нет породы или числа. Заполните её.</translation>
    </message>
    <message>
      <source>Row {row}: a species needs a height in all its rows, or in none.</source>
      <translation>Строка {row}: высота должна быть указана либо во всех строках породы, либо ни в одной.</translation>
    </message>
    <message>
      <source>Row {row}: no stem of that diameter has such a volume. Mend it.</source>
      <translation>Строка {row}: у ствола такого диаметра не бывает такого объёма. Исправьте её.</translation>
    </message>
    <message>
      <source>Rows or fields of “{layer}” were changed after the plan was saved.</source>
      <translation>Строки или поля слоя «{layer}» изменены после сохранения плана.</translation>
    </message>
    <message>
      <source>Rows planned as living trees</source>
      <translation>Строк, вошедших в отбор как живые деревья</translation>
    </message>
    <message>
      <source>Rows skipped</source>
      <translation>Пропущено строк</translation>
    </message>
    <message>
      <source>Rows that are exact copies of another, number and all: {count} ({numbers}). Each tree counts once.</source>
      <translation>Строк, которые в точности повторяют другую, включая номер: {count} ({numbers}). Каждое дерево учтено один раз.</translation>
    </message>
    <message>
      <source>Rows that are marked to be cut, but are skipped and not checked: {count}.</source>
      <translation>Строк, назначенных в рубку, но пропущенных и не проверенных: {count}.</translation>
    </message>
    <message>
      <source>Rows with a height and no diameter: {count}. Their diameters can be estimated.</source>
      <translation>Строк с высотой, но без диаметра: {count}. Их диаметры можно оценить.</translation>
    </message>
    <message>
      <source>Rows with no position, which will be skipped: {count}.</source>
      <translation>Строк без координат, которые будут пропущены: {count}.</translation>
    </message>
    <message>
      <source>Rows: {rows}; header on line {line}.</source>
      <translation>Строк: {rows}; заголовок в строке {line}.</translation>
    </message>
    <message>
      <source>Rules</source>
      <translation>Правила</translation>
    </message>
    <message>
      <source>Russian</source>
      <translation>русский</translation>
    </message>
    <message>
      <source>Said earlier</source>
      <translation>Сказано раньше</translation>
    </message>
    <message>
      <source>Sample canopy (simulated)</source>
      <translation>Пример полога (смоделирован)</translation>
    </message>
    <message>
      <source>Sample stand (simulated)</source>
      <translation>Пример насаждения (смоделирован)</translation>
    </message>
    <message>
      <source>Sample trees</source>
      <translation>Учётные деревья</translation>
    </message>
    <message>
      <source>Sample trees paired with their tops: {paired} of {count}.</source>
      <translation>Учётных деревьев сопоставлено с вершинами: {paired} из {count}.</translation>
    </message>
    <message>
      <source>Sample trees: {used} of {rows} rows have a diameter in “{diameter}” and a height in “{height}”.</source>
      <translation>Учётные деревья: строк с диаметром в «{diameter}» и высотой в «{height}» — {used} из {rows}.</translation>
    </message>
    <message>
      <source>Sample trees: {used} of {rows} rows have a diameter in “{diameter}”, and a position or a height.</source>
      <translation>Учётные деревья: строк с диаметром в «{diameter}» и с координатами или высотой — {used} из {rows}.</translation>
    </message>
    <message>
      <source>Saplings under {size} cm that are marked to be cut: {count}. They look like undergrowth; to spare them, set “Undergrowth below” to {size} cm.</source>
      <translation>Назначено в рубку стволов тоньше {size} см: {count}. Похоже, это тонкомер или подрост; чтобы сохранить его, задайте «Тонкомер до» {size} см.</translation>
    </message>
    <message>
      <source>Save an example to fill in…</source>
      <translation>Сохранить образец для заполнения…</translation>
    </message>
    <message>
      <source>Save example prices to fill in…</source>
      <translation>Сохранить образец цен…</translation>
    </message>
    <message>
      <source>Save the marking as a GeoPackage…</source>
      <translation>Сохранить отбор в GeoPackage…</translation>
    </message>
    <message>
      <source>Scale 1:{scale} on A4 paper printed at full size.</source>
      <translation>Масштаб 1:{scale} при печати на A4 без уменьшения.</translation>
    </message>
    <message>
      <source>Seed</source>
      <translation>Начальное число</translation>
    </message>
    <message>
      <source>Selected</source>
      <translation>Выбранные</translation>
    </message>
    <message>
      <source>Separate plots, by “{field}”</source>
      <translation>Отдельные пробные площади, по полю «{field}»</translation>
    </message>
    <message>
      <source>Set the lower storey aside</source>
      <translation>Не трогать нижний ярус</translation>
    </message>
    <message>
      <source>Set δ = 0: cut only rivals</source>
      <translation>δ = 0: рубить только конкурентов</translation>
    </message>
    <message>
      <source>Setting</source>
      <translation>Настройка</translation>
    </message>
    <message>
      <source>Settings</source>
      <translation>Настройки</translation>
    </message>
    <message>
      <source>Settings that repeat the run</source>
      <translation>Настройки для повторения расчёта</translation>
    </message>
    <message>
      <source>Settled by you</source>
      <translation>Решено вами</translation>
    </message>
    <message>
      <source>Several fields could be the diameter: {names}. Choose one.</source>
      <translation>Диаметром могут быть несколько полей: {names}. Выберите одно.</translation>
    </message>
    <message>
      <source>Share of basal area kept</source>
      <translation>Оставленная доля суммы площадей сечений</translation>
    </message>
    <message>
      <source>Share of the basal area, %</source>
      <translation>Доля по площади сечений, %</translation>
    </message>
    <message>
      <source>Share of the volume, %</source>
      <translation>Доля по запасу, %</translation>
    </message>
    <message>
      <source>Sheet</source>
      <translation>Лист</translation>
    </message>
    <message>
      <source>Sheets that are not read: {names}.</source>
      <translation>Не прочитаны листы: {names}.</translation>
    </message>
    <message>
      <source>Show the pairs that are too close</source>
      <translation>Показать слишком близкие пары</translation>
    </message>
    <message>
      <source>Show the setting</source>
      <translation>Показать настройку</translation>
    </message>
    <message>
      <source>Show them</source>
      <translation>Показать их</translation>
    </message>
    <message>
      <source>Signature</source>
      <translation>Подпись</translation>
    </message>
    <message>
      <source>Size before evenness</source>
      <translation>Диаметр важнее равномерности</translation>
    </message>
    <message>
      <source>Skid trails</source>
      <translation>Волоки</translation>
    </message>
    <message>
      <source>Skidding direction</source>
      <translation>Направление трелёвки</translation>
    </message>
    <message>
      <source>Skipped</source>
      <translation>Пропущено</translation>
    </message>
    <message>
      <source>Skipped rows are neither kept nor cut: {reasons}.</source>
      <translation>Пропущенные строки не назначаются ни в рубку, ни к оставлению: {reasons}.</translation>
    </message>
    <message>
      <source>Skipped: {reason}.</source>
      <translation>Пропущено: {reason}.</translation>
    </message>
    <message>
      <source>Slope was not checked on {metres:.0f} m of {names}, which the terrain does not cover.</source>
      <translation>Уклон не проверен на {metres:.0f} м волоков {names}: там нет данных рельефа.</translation>
    </message>
    <message>
      <source>Slope was not checked, as no terrain was given.</source>
      <translation>Уклон не проверялся: рельеф не задан.</translation>
    </message>
    <message>
      <source>Some diameters are estimates.</source>
      <translation>Часть диаметров расчётная.</translation>
    </message>
    <message>
      <source>Some kept trees stand too close. Pairs closer than {spacing} m: {pairs}.</source>
      <translation>Часть оставленных деревьев стоит слишком близко. Пар ближе {spacing} м: {pairs}.</translation>
    </message>
    <message>
      <source>Spacing penalty Λ₂</source>
      <translation>Штраф за расстояние Λ₂</translation>
    </message>
    <message>
      <source>Spare</source>
      <translation>Беречь</translation>
    </message>
    <message>
      <source>Spare minor species</source>
      <translation>Сохранять породы примеси</translation>
    </message>
    <message>
      <source>Spare undergrowth below {size} cm</source>
      <translation>Сохранить тонкомер до {size} см</translation>
    </message>
    <message>
      <source>Spared, each species keeps at least half the share that the stand keeps, and never loses its last tree.</source>
      <translation>Если беречь, каждая порода сохраняет не меньше половины той доли, что остаётся у насаждения, и не теряет последнее дерево.</translation>
    </message>
    <message>
      <source>Species</source>
      <translation>Порода</translation>
    </message>
    <message>
      <source>Species and quality</source>
      <translation>Породы и качество</translation>
    </message>
    <message>
      <source>Species cut far harder than the stand, with the trees that stay: {species}.</source>
      <translation>Эти породы вырубаются намного сильнее древостоя; остаётся деревьев: {species}.</translation>
    </message>
    <message>
      <source>Species field</source>
      <translation>Поле породы</translation>
    </message>
    <message>
      <source>Species names, separated by semicolons.</source>
      <translation>Названия пород через точку с запятой.</translation>
    </message>
    <message>
      <source>Species never to cut</source>
      <translation>Породы, которые не рубят</translation>
    </message>
    <message>
      <source>Species that are treated alike keep their shares of the basal area.</source>
      <translation>Породы с одинаковым режимом сохраняют свои доли в сумме площадей сечений.</translation>
    </message>
    <message>
      <source>Species that differ only in Latin and Cyrillic letters count as two: {names}. If they are one, retype it.</source>
      <translation>Породы, различающиеся только латинскими и русскими буквами, считаются разными: {names}. Если это одна порода, исправьте написание.</translation>
    </message>
    <message>
      <source>Species that stay, % of basal area</source>
      <translation>Состав после, % площади сечений</translation>
    </message>
    <message>
      <source>Species to favour</source>
      <translation>Предпочитаемые породы</translation>
    </message>
    <message>
      <source>Species to remove first</source>
      <translation>Породы, вырубаемые первыми</translation>
    </message>
    <message>
      <source>Species, % of basal area</source>
      <translation>Порода, % площади сечений</translation>
    </message>
    <message>
      <source>Stage of the search</source>
      <translation>Этап поиска</translation>
    </message>
    <message>
      <source>Stand</source>
      <translation>Выдел</translation>
    </message>
    <message>
      <source>Stand age</source>
      <translation>Возраст насаждения</translation>
    </message>
    <message>
      <source>Stand increment, m²/ha a year</source>
      <translation>Прирост древостоя, м²/га в год</translation>
    </message>
    <message>
      <source>Stand name field</source>
      <translation>Поле номера выдела</translation>
    </message>
    <message>
      <source>Stand names from “{field}”.</source>
      <translation>Названия выделов из «{field}».</translation>
    </message>
    <message>
      <source>Stand {name}</source>
      <translation>Выдел {name}</translation>
    </message>
    <message>
      <source>Stand {name} is not planned: {cause}</source>
      <translation>Выдел {name} не рассчитан: {cause}</translation>
    </message>
    <message>
      <source>Stand {name}: {text}</source>
      <translation>Выдел {name}: {text}</translation>
    </message>
    <message>
      <source>Stands</source>
      <translation>Выделы</translation>
    </message>
    <message>
      <source>Stands overlap: {names}. The shared ground and its trees go to the smaller stand.</source>
      <translation>Выделы перекрываются: {names}. Общая площадь и её деревья отнесены к меньшему выделу.</translation>
    </message>
    <message>
      <source>Stands with nothing in “{field}”, where it does not apply: {names}.</source>
      <translation>Выделы с пустым полем «{field}», где оно не применяется: {names}.</translation>
    </message>
    <message>
      <source>Stands with their figures</source>
      <translation>Выделы с показателями</translation>
    </message>
    <message>
      <source>Stands' targets from fields</source>
      <translation>Цели выделов из полей слоя</translation>
    </message>
    <message>
      <source>Start a plan from it</source>
      <translation>Взять за основу плана</translation>
    </message>
    <message>
      <source>Start from the marking in</source>
      <translation>Начать с отбора из поля</translation>
    </message>
    <message>
      <source>Status</source>
      <translation>Состояние</translation>
    </message>
    <message>
      <source>Status from “{field}”</source>
      <translation>Состояние из «{field}»</translation>
    </message>
    <message>
      <source>Status: which are dead?</source>
      <translation>Состояние: что здесь сухостой?</translation>
    </message>
    <message>
      <source>Staying in all</source>
      <translation>Всего остаётся</translation>
    </message>
    <message>
      <source>Stays, as no trail that leads to the landing comes within the boom's {reach:g} m.</source>
      <translation>Остаётся: в пределах вылета манипулятора ({reach:g} м) нет волока, ведущего к погрузочному пункту.</translation>
    </message>
    <message>
      <source>Steepest grade, %</source>
      <translation>Наибольший продольный уклон, %</translation>
    </message>
    <message>
      <source>Steepest side slope, %</source>
      <translation>Наибольший поперечный уклон, %</translation>
    </message>
    <message>
      <source>Stem volume in m³. Recognised by name.</source>
      <translation>Объём ствола в м³. Распознаётся по имени.</translation>
    </message>
    <message>
      <source>Stems</source>
      <translation>Стволов</translation>
    </message>
    <message>
      <source>Stems after the thinning: {count} = {parts}.</source>
      <translation>Стволов после рубки: {count} = {parts}.</translation>
    </message>
    <message>
      <source>Stems are those listed</source>
      <translation>Стволы — по списку</translation>
    </message>
    <message>
      <source>Stems cut</source>
      <translation>Стволов в рубку</translation>
    </message>
    <message>
      <source>Stems kept</source>
      <translation>Стволов остаётся</translation>
    </message>
    <message>
      <source>Stems kept, %</source>
      <translation>Остаётся стволов, %</translation>
    </message>
    <message>
      <source>Stems of undergrowth or a lower storey, which stay and count in no figure: {count}.</source>
      <translation>Стволов тонкомера или нижнего яруса, которые остаются и не входят в показатели: {count}.</translation>
    </message>
    <message>
      <source>Stems per ha</source>
      <translation>Стволов на 1 га</translation>
    </message>
    <message>
      <source>Stems that repeat the position of another: {count}. They count as 0 m apart.</source>
      <translation>Стволов, повторяющих координаты другого: {count}. Расстояние между ними считается равным 0 м.</translation>
    </message>
    <message>
      <source>Stems to leave, per ha</source>
      <translation>Оставить стволов на 1 га</translation>
    </message>
    <message>
      <source>Stems with no price</source>
      <translation>Стволов без цены</translation>
    </message>
    <message>
      <source>Stems with no price: {count}.</source>
      <translation>Стволов без цены: {count}.</translation>
    </message>
    <message>
      <source>Stems with no section near 1.3 m, which are skipped: {count}.</source>
      <translation>Пропущено стволов без секции около 1,3 м: {count}.</translation>
    </message>
    <message>
      <source>Step</source>
      <translation>Переход</translation>
    </message>
    <message>
      <source>Stop after generations with no gain</source>
      <translation>Стоп после поколений без улучшения</translation>
    </message>
    <message>
      <source>Streams, nests or reserves. No tree in them or within the buffer is cut.</source>
      <translation>Ручьи, гнёзда, заповедные участки. Деревья в них и в буфере не рубят.</translation>
    </message>
    <message>
      <source>Stumps and repeated rows</source>
      <translation>Пни и повторные строки</translation>
    </message>
    <message>
      <source>Survey date</source>
      <translation>Дата перечёта</translation>
    </message>
    <message>
      <source>Survey table</source>
      <translation>Таблица перечёта</translation>
    </message>
    <message>
      <source>Survey year or date field</source>
      <translation>Поле года или даты перечёта</translation>
    </message>
    <message>
      <source>Tables</source>
      <translation>Таблицы</translation>
    </message>
    <message>
      <source>Tables and points</source>
      <translation>Таблицы и точки</translation>
    </message>
    <message>
      <source>Tables and rasters</source>
      <translation>Таблицы и растры</translation>
    </message>
    <message>
      <source>Take back a file…</source>
      <translation>Загрузить файл…</translation>
    </message>
    <message>
      <source>Take back a folder…</source>
      <translation>Загрузить папку…</translation>
    </message>
    <message>
      <source>Take in the new data</source>
      <translation>Принять новые данные</translation>
    </message>
    <message>
      <source>Take packages back</source>
      <translation>Загрузить полевые данные</translation>
    </message>
    <message>
      <source>Take up a saved marking</source>
      <translation>Вернуться к сохранённому отбору</translation>
    </message>
    <message>
      <source>Tally</source>
      <translation>Перечётная ведомость</translation>
    </message>
    <message>
      <source>Tally of dead trees</source>
      <translation>Перечёт сухостоя</translation>
    </message>
    <message>
      <source>Tally of the trees to cut</source>
      <translation>Перечётная ведомость деревьев, назначенных в рубку</translation>
    </message>
    <message>
      <source>Target</source>
      <translation>Цель</translation>
    </message>
    <message>
      <source>Target from a thinning guide</source>
      <translation>Цель по нормативу рубок ухода</translation>
    </message>
    <message>
      <source>Target met</source>
      <translation>Цель достигнута</translation>
    </message>
    <message>
      <source>Target on the slider</source>
      <translation>Цель на ползунке</translation>
    </message>
    <message>
      <source>Terrain</source>
      <translation>Рельеф</translation>
    </message>
    <message>
      <source>Terrain (DTM), for a surface</source>
      <translation>Рельеф (ЦМР), если задана поверхность</translation>
    </message>
    <message>
      <source>Text such as “{text}” is in the wrong encoding, as in a shapefile with no .cpg file. Choose the encoding under Layer Properties &gt; Source; for Russian it is mostly windows-1251.</source>
      <translation>Текст вроде «{text}» прочитан в неверной кодировке, как бывает у шейп-файла без .cpg. Выберите кодировку в свойствах слоя, раздел «Источник»; для русского это обычно windows-1251.</translation>
    </message>
    <message>
      <source>That categories from 5 up are dead trees is a guess.</source>
      <translation>Категории от 5 и выше отнесены к сухостою предположительно.</translation>
    </message>
    <message>
      <source>That is a guess. Say which value means cut.</source>
      <translation>Это предположение. Укажите, какое значение означает рубку.</translation>
    </message>
    <message>
      <source>That of a fully stocked stand, from your own table. The report then gives the relative density.</source>
      <translation>Для древостоя с полнотой 1,0, по вашей таблице. По ней в отчёте приводится относительная полнота.</translation>
    </message>
    <message>
      <source>That opens the canopy severely. Cut less, or take part of the cut from the lower trees on the spot.</source>
      <translation>Полог будет сильно разомкнут. Снизьте интенсивность или отберите часть деревьев из-под полога на месте.</translation>
    </message>
    <message>
      <source>That would be too many skid trails. Choose a wider trail spacing.</source>
      <translation>Получается слишком много волоков. Увеличьте расстояние между ними.</translation>
    </message>
    <message>
      <source>The CRS is not known. Give one such as EPSG:32639, or none.</source>
      <translation>Система координат неизвестна. Укажите, например, EPSG:32639 или не указывайте её.</translation>
    </message>
    <message>
      <source>The CSV file is exact, but Excel may round some values or take them for dates as it opens it: {examples}. For Excel, write an XLSX file.</source>
      <translation>В файле CSV всё записано точно, но Excel при открытии может округлить некоторые значения или принять их за даты: {examples}. Для Excel сохраните файл XLSX.</translation>
    </message>
    <message>
      <source>The GeoPackage needs “{name}” for itself. Choose another name.</source>
      <translation>Имя «{name}» в GeoPackage служебное. Выберите другое.</translation>
    </message>
    <message>
      <source>The article's F</source>
      <translation>Функция F из статьи</translation>
    </message>
    <message>
      <source>The article's genetic algorithm only penalises the limits and usually breaks them.</source>
      <translation>Генетический алгоритм из статьи лишь штрафует за нарушение требований и обычно их нарушает.</translation>
    </message>
    <message>
      <source>The article's method, for study only</source>
      <translation>Метод из статьи, только для изучения</translation>
    </message>
    <message>
      <source>The article's methods compare every two trees and take up to {limit} trees; this stand has {count}. Choose the method “Even stand”, or split the cutting area into stands.</source>
      <translation>Способы из статьи сравнивают все пары деревьев, и деревьев должно быть не больше {limit}; здесь их {count}. Выберите «Равномерное размещение» или разделите лесосеку на выделы.</translation>
    </message>
    <message>
      <source>The article's methods ignore the thinning type, species wishes and quality.</source>
      <translation>Способы из статьи не учитывают метод рубки, режимы пород и качество.</translation>
    </message>
    <message>
      <source>The article's methods know only basal area. Choose another method for this target.</source>
      <translation>Методы из статьи работают только с суммой площадей сечений. Для этой цели выберите другой метод.</translation>
    </message>
    <message>
      <source>The article's strict model favours the edge of the stand and takes the thick trees.</source>
      <translation>Строгая модель из статьи оставляет деревья по краю насаждения и вырубает толстые.</translation>
    </message>
    <message>
      <source>The basal area from the ground, {measured:.1f} m²/ha, is no more than the listed trees hold, and is not used. Check it, the diameters and the stand's hectares.</source>
      <translation>Полнота по наземным замерам, {measured:.1f} м²/га, не больше, чем у деревьев списка, и не используется. Проверьте её, диаметры и площадь выдела.</translation>
    </message>
    <message>
      <source>The basal area that the unthinned stand now gains in a year. The growth forecast is scaled to it.</source>
      <translation>Текущий годичный прирост суммы площадей сечений до рубки. К нему приводится прогноз роста.</translation>
    </message>
    <message>
      <source>The chance that one tree's mark is flipped.</source>
      <translation>Вероятность смены отметки одного дерева.</translation>
    </message>
    <message>
      <source>The chance that two parents exchange halves.</source>
      <translation>Вероятность того, что два родителя обменяются половинами.</translation>
    </message>
    <message>
      <source>The chart shows the densest stand and the highest target.</source>
      <translation>На графике — самый густой выдел и наибольшая цель.</translation>
    </message>
    <message>
      <source>The checked marking</source>
      <translation>Проверяемый отбор</translation>
    </message>
    <message>
      <source>The checked marking cuts no tree or every tree, so the agreement tells nothing.</source>
      <translation>В проверяемом отборе не рубится ничего или рубится всё, поэтому совпадение ни о чём не говорит.</translation>
    </message>
    <message>
      <source>The checked marking does not pass.</source>
      <translation>Отбор не проходит проверку.</translation>
    </message>
    <message>
      <source>The checked marking meets the target, the spacing and the rules.</source>
      <translation>Отбор проходит проверку: цель, расстояние и правила соблюдены.</translation>
    </message>
    <message>
      <source>The coordinates are converted to metres from the unit in their names.</source>
      <translation>Координаты переведены в метры из единиц, указанных в названиях столбцов.</translation>
    </message>
    <message>
      <source>The coordinates could be in {first} or {second}; they are read as {first}. Choose their unit.</source>
      <translation>Единица координат — {first} или {second}; принято: {first}. Выберите единицу.</translation>
    </message>
    <message>
      <source>The coordinates lie outside the CRS {crs}. Set the right CRS in the layer's properties.</source>
      <translation>Координаты лежат вне системы координат {crs}. Задайте верную в свойствах слоя.</translation>
    </message>
    <message>
      <source>The coordinates look like degrees, but the layer has no CRS in degrees. Set its CRS in the layer's properties; for GPS positions that is EPSG:4326.</source>
      <translation>Координаты похожи на градусы, но у слоя нет географической системы координат. Задайте её в свойствах слоя; для точек GPS это EPSG:4326.</translation>
    </message>
    <message>
      <source>The coordinates may be rounded, or those of the plots' centres. Give each tree its own position.</source>
      <translation>Возможно, координаты округлены или относятся к центрам площадок. Задайте каждому дереву своё положение.</translation>
    </message>
    <message>
      <source>The coordinates of “{name}” do not fit its CRS. Set the layer's true CRS.</source>
      <translation>Координаты «{name}» не подходят к его системе координат. Задайте слою верную систему координат.</translation>
    </message>
    <message>
      <source>The cost of each metre that a kept pair falls short of δ.</source>
      <translation>Цена каждого метра, которого паре оставленных деревьев не хватает до δ.</translation>
    </message>
    <message>
      <source>The cost of each m² outside the tolerance.</source>
      <translation>Цена каждого м² за пределами допуска.</translation>
    </message>
    <message>
      <source>The currency of your prices. It is printed with every value.</source>
      <translation>Валюта ваших цен. Печатается рядом с каждой стоимостью.</translation>
    </message>
    <message>
      <source>The cut by species</source>
      <translation>Вырубается по породам</translation>
    </message>
    <message>
      <source>The cut opens gaps over {width:.0f} m wide. Trees cut in them: {count}.</source>
      <translation>Рубка создаёт окна шире {width:.0f} м. Вырубается в них деревьев: {count}.</translation>
    </message>
    <message>
      <source>The data of “{layer}” cannot be found. Repair the layer's source.</source>
      <translation>Данные слоя «{layer}» не найдены. Восстановите источник слоя.</translation>
    </message>
    <message>
      <source>The decisions from the forest have left the project with their layer of trees. If you add it again, mark the trees and take the packages back again.</source>
      <translation>Решения из леса удалены из проекта вместе со своим слоем деревьев. Если добавите слой снова, выполните отбор и ещё раз загрузите пакеты.</translation>
    </message>
    <message>
      <source>The decisions from the forest make the target impossible; they are obeyed.</source>
      <translation>Из-за решений, принятых в лесу, цель недостижима; они соблюдены.</translation>
    </message>
    <message>
      <source>The delimiter must be one character.</source>
      <translation>Разделитель должен состоять из одного символа.</translation>
    </message>
    <message>
      <source>The diameter could also be in: {names}.</source>
      <translation>Диаметр может быть также в полях: {names}.</translation>
    </message>
    <message>
      <source>The diameter is taken from “{field}”, but could also be in: {names}. Choose the field.</source>
      <translation>Диаметр взят из поля «{field}», но может быть и в: {names}. Выберите поле.</translation>
    </message>
    <message>
      <source>The diameter is the mean of “{first}” and “{second}”.</source>
      <translation>Диаметр — среднее из «{first}» и «{second}».</translation>
    </message>
    <message>
      <source>The earlier marking changes only as the target, δ and the rules demand, and is never planned afresh.</source>
      <translation>Прежний отбор меняется лишь так, как требуют цель, δ и правила, и никогда не делается заново.</translation>
    </message>
    <message>
      <source>The expression for “{rule}” fails. Correct it or clear it. A condition looks like {example}. QGIS reports: {cause}</source>
      <translation>Ошибка в выражении «{rule}». Исправьте или очистите его. Пример: {example}. Сообщение QGIS: {cause}</translation>
    </message>
    <message>
      <source>The expression for “{rule}” fails: {cause}. Mend it.</source>
      <translation>Ошибка в выражении «{rule}»: {cause}. Исправьте его.</translation>
    </message>
    <message>
      <source>The expression for “{rule}” gives no value: {expression}. Mend it.</source>
      <translation>Выражение для «{rule}» не даёт значения: {expression}. Исправьте его.</translation>
    </message>
    <message>
      <source>The expression for “{rule}” is too large.</source>
      <translation>Выражение для «{rule}» слишком велико.</translation>
    </message>
    <message>
      <source>The field is not used.</source>
      <translation>Поле не используется.</translation>
    </message>
    <message>
      <source>The field map would take over {pages} pages. Plan fewer stands, or use GPX.</source>
      <translation>Полевая карта заняла бы больше листов, чем {pages}. Возьмите меньше выделов или используйте GPX.</translation>
    </message>
    <message>
      <source>The field that holds the marking: cut and keep in either language, 1 and 0, or ticks.</source>
      <translation>Поле с отбором: «в рубку» и «оставить» по-русски или по-английски, 1 и 0 или отметки.</translation>
    </message>
    <message>
      <source>The field “{field}” holds no growth above zero. Choose a field of diameter growth, in cm a year.</source>
      <translation>В поле «{field}» нет прироста больше нуля. Выберите поле с приростом по диаметру в см в год.</translation>
    </message>
    <message>
      <source>The field “{field}” holds no number above zero. Choose the diameter field.</source>
      <translation>В поле «{field}» нет чисел больше нуля. Выберите поле диаметра.</translation>
    </message>
    <message>
      <source>The field “{field}” holds no numbers, only words.</source>
      <translation>В поле «{field}» нет чисел, только слова.</translation>
    </message>
    <message>
      <source>The field “{field}” holds no numbers. Choose another.</source>
      <translation>В поле «{field}» нет чисел. Выберите другое.</translation>
    </message>
    <message>
      <source>The figures side by side</source>
      <translation>Показатели двух отборов</translation>
    </message>
    <message>
      <source>The file is UTF-8, but line {line} has a letter in another encoding. Retype it.</source>
      <translation>Файл в кодировке UTF-8, но в строке {line} есть буква в другой кодировке. Наберите её заново.</translation>
    </message>
    <message>
      <source>The file is not a readable workbook. Save it again as XLSX, ODS or CSV.</source>
      <translation>Файл не читается как электронная таблица. Сохраните его заново в XLSX, ODS или CSV.</translation>
    </message>
    <message>
      <source>The file is not a text table. Save it as CSV, XLSX or ODS.</source>
      <translation>Файл не является текстовой таблицей. Сохраните его в CSV, XLSX или ODS.</translation>
    </message>
    <message>
      <source>The file is not text in {name}. Choose its encoding.</source>
      <translation>Файл не является текстом в кодировке {name}. Выберите его кодировку.</translation>
    </message>
    <message>
      <source>The file must hold one table with rows. Export that table as CSV.</source>
      <translation>В файле должна быть одна непустая таблица. Экспортируйте её в CSV.</translation>
    </message>
    <message>
      <source>The file with the crew's decisions, {file}, is missing from: {names}. Copy the whole folder from the phone again.</source>
      <translation>Файла с решениями бригады, {file}, нет в: {names}. Скопируйте всю папку с телефона ещё раз.</translation>
    </message>
    <message>
      <source>The forecast is scaled to an increment of {increment:.2f} m²/ha a year: {source}.</source>
      <translation>Прогноз приведён к приросту {increment:.2f} м²/га в год, который {source}.</translation>
    </message>
    <message>
      <source>The forecast is untested after a cut of over half of the basal area.</source>
      <translation>Прогноз не проверен для рубки, при которой вырубается более половины суммы площадей сечений.</translation>
    </message>
    <message>
      <source>The forecast is untested for periods of over {most} years.</source>
      <translation>Прогноз не проверен для сроков более {most} лет.</translation>
    </message>
    <message>
      <source>The forest's decisions on these trees match no tree of this marking: {names}. They are kept, and apply again when the trees are back.</source>
      <translation>Для решений из леса по этим деревьям нет деревьев в отборе: {names}. Решения сохранены и снова вступят в силу, когда деревья вернутся.</translation>
    </message>
    <message>
      <source>The full width of a trail.</source>
      <translation>Полная ширина волока.</translation>
    </message>
    <message>
      <source>The groups in “{field}” lie over each other, and are planned together. If they are separate plots, choose that field.</source>
      <translation>Группы в поле «{field}» накладываются друг на друга, и отбор в них общий. Если это разные пробные площади, выберите это поле.</translation>
    </message>
    <message>
      <source>The growth forecast leaves out these stands: {names}. {cause}</source>
      <translation>В прогноз роста не вошли выделы: {names}. {cause}</translation>
    </message>
    <message>
      <source>The guide for “{species}” covers ages {first} to {last}, not {age}. Extend it, or check the age.</source>
      <translation>Норматив для породы «{species}» охватывает возраст от {first} до {last}, но не {age}. Дополните его или проверьте возраст.</translation>
    </message>
    <message>
      <source>The guide for “{species}” covers dominant heights of {first} to {last} m, not {height:.1f} m. Extend it, or check the heights.</source>
      <translation>Норматив для породы «{species}» охватывает верхние высоты от {first} до {last} м, но не {height:.1f} м. Дополните его или проверьте высоты.</translation>
    </message>
    <message>
      <source>The guide has no rows for the main species “{species}”. Add them, or name one of: {names}.</source>
      <translation>В нормативе нет строк для преобладающей породы «{species}». Добавьте их или укажите одну из: {names}.</translation>
    </message>
    <message>
      <source>The guide has rows for several values of “{field}”. Leave those of this stand.</source>
      <translation>В нормативе есть строки для разных значений «{field}». Оставьте те, что относятся к этому насаждению.</translation>
    </message>
    <message>
      <source>The guide has two values for “{species}” at {age}. Keep one.</source>
      <translation>В нормативе для породы «{species}» два значения при {age}. Оставьте одно.</translation>
    </message>
    <message>
      <source>The guide lacks some values for “{species}”. Fill them in.</source>
      <translation>В нормативе не хватает значений для породы «{species}». Заполните их.</translation>
    </message>
    <message>
      <source>The guide needs columns named species, age or dominant height, and basal area or stems. It has: {names}.</source>
      <translation>В нормативе нужны столбцы: порода; возраст или верхняя высота; полнота или густота. Сейчас есть: {names}.</translation>
    </message>
    <message>
      <source>The header is one name short. The first column is read as the rows' labels, and the second as “{name}”.</source>
      <translation>В заголовке на одно название меньше, чем столбцов. Первый столбец прочитан как метки строк, а второй — как «{name}».</translation>
    </message>
    <message>
      <source>The headings between the rows are read as the column “{field}”.</source>
      <translation>Заголовки между строками прочитаны как столбец «{field}».</translation>
    </message>
    <message>
      <source>The heights of the bare ground. Only a surface model needs it; a canopy height model does not.</source>
      <translation>Отметки земли (ЦМР). Нужны только для модели поверхности; для модели высот полога не нужны.</translation>
    </message>
    <message>
      <source>The intensity is in percent, so under 1% is cut. For a third, give 33.</source>
      <translation>Интенсивность задаётся в процентах, поэтому вырубается меньше 1%. Для трети укажите 33.</translation>
    </message>
    <message>
      <source>The landing lies {metres} m from the stand's edge.</source>
      <translation>Погрузочный пункт находится в {metres} м от границы выдела.</translation>
    </message>
    <message>
      <source>The layer could not be built: {error}</source>
      <translation>Не удалось создать слой: {error}</translation>
    </message>
    <message>
      <source>The layer could not be opened. Check its name or path.</source>
      <translation>Не удалось открыть слой. Проверьте его имя или путь.</translation>
    </message>
    <message>
      <source>The layer for “{name}” is not in the project. Choose another, or none.</source>
      <translation>Слоя для настройки «{name}» нет в проекте. Выберите другой или пустую строку.</translation>
    </message>
    <message>
      <source>The layer is “{name}”; the file's other layers are unchanged.</source>
      <translation>Слой называется «{name}»; остальные слои файла не изменены.</translation>
    </message>
    <message>
      <source>The layer of trees has changed meanwhile. Take the packages back again.</source>
      <translation>За это время слой деревьев сменился. Загрузите пакеты ещё раз.</translation>
    </message>
    <message>
      <source>The layer “{layer}” has no field “{field}”. Choose among: {names}.</source>
      <translation>В слое «{layer}» нет поля «{field}». Выберите из: {names}.</translation>
    </message>
    <message>
      <source>The layer “{name}” is not in the project: add it again.</source>
      <translation>Слоя «{name}» нет в проекте: добавьте его снова.</translation>
    </message>
    <message>
      <source>The layer's CRS ({crs}) is in degrees, but its coordinates look like metres. Set the right CRS in the layer's properties, or no CRS for a local grid.</source>
      <translation>Система координат слоя ({crs}) — в градусах, а координаты похожи на метры. Задайте верную в свойствах слоя, а для местной сетки уберите её.</translation>
    </message>
    <message>
      <source>The layer's own volumes are from “{field}”.</source>
      <translation>Объёмы самого слоя взяты из поля «{field}».</translation>
    </message>
    <message>
      <source>The least radius of a winding trail.</source>
      <translation>Наименьший радиус поворота извилистого волока.</translation>
    </message>
    <message>
      <source>The limit that binds: {target}.</source>
      <translation>Действует предел: {target}.</translation>
    </message>
    <message>
      <source>The list has more rows than Excel holds. Write it as CSV or GeoPackage.</source>
      <translation>В ведомости больше строк, чем вмещает Excel. Запишите её в CSV или GeoPackage.</translation>
    </message>
    <message>
      <source>The listed trees bear the whole cut: {own:.0f}% of their basal area, for {whole:.0f}% of the stand's.</source>
      <translation>Вся рубка приходится на деревья списка: {own:.0f}% их площади сечений при {whole:.0f}% по насаждению.</translation>
    </message>
    <message>
      <source>The living trees to cut are worth {value}.</source>
      <translation>Стоимость живых деревьев, назначенных в рубку: {value}.</translation>
    </message>
    <message>
      <source>The lower storey loses {own:.0f}% of its basal area, and the stand {whole:.0f}%.</source>
      <translation>Нижний ярус теряет {own:.0f}% суммы площадей сечений, а весь древостой — {whole:.0f}%.</translation>
    </message>
    <message>
      <source>The map and the figures still show the earlier marking.</source>
      <translation>На карте и в итогах пока прежний отбор.</translation>
    </message>
    <message>
      <source>The map still shows an earlier marking, which the latest changes have not reached. Export that earlier marking?</source>
      <translation>На карте всё ещё прежний отбор: последние изменения в нём не учтены. Экспортировать этот прежний отбор?</translation>
    </message>
    <message>
      <source>The marking as of {time}.</source>
      <translation>Отбор по состоянию на {time}.</translation>
    </message>
    <message>
      <source>The marking is as it was saved. It is not checked, and figures per hectare may be off, because the stands or the guide that it was made for are changed or missing.</source>
      <translation>Отбор остаётся таким, каким был сохранён. Он не проверен, а показатели на гектар могут быть неточны: выделы или норматив, по которым он сделан, изменились или не найдены.</translation>
    </message>
    <message>
      <source>The measured trees alone exceed that mean diameter. Raise it, or clear it.</source>
      <translation>Одни только измеренные деревья уже превышают такой средний диаметр. Увеличьте его или очистите поле.</translation>
    </message>
    <message>
      <source>The method spares neither thick trees nor species.</source>
      <translation>Этот способ не бережёт ни толстые деревья, ни породы.</translation>
    </message>
    <message>
      <source>The most generations to run.</source>
      <translation>Наибольшее число поколений.</translation>
    </message>
    <message>
      <source>The most that the ground may tilt across a trail.</source>
      <translation>Наибольший допустимый наклон местности поперёк волока.</translation>
    </message>
    <message>
      <source>The most that the machine climbs or descends along a trail.</source>
      <translation>Самый крутой подъём или спуск, который машина проходит вдоль волока.</translation>
    </message>
    <message>
      <source>The name “{field}” does not tell diameter from girth; it is read as a diameter. Say which it is.</source>
      <translation>По имени «{field}» неясно, диаметр это или окружность; прочитано как диаметр. Укажите, что измерено.</translation>
    </message>
    <message>
      <source>The name “{field}” says {unit}, but the trees would then be {size:.3g} cm thick. Check that this field holds the diameters; if it does, choose the unit.</source>
      <translation>В имени «{field}» указана единица «{unit}», но тогда толщина деревьев — {size:.3g} см. Проверьте, диаметры ли в этом поле; если да, выберите единицу.</translation>
    </message>
    <message>
      <source>The new tops lack your corrections. Those are kept in the layer “{layer}”: to go back, choose it under “Trees”.</source>
      <translation>В новых вершинах нет ваших правок. Они сохранены в слое «{layer}»: чтобы вернуться к ним, выберите его в списке «Деревья».</translation>
    </message>
    <message>
      <source>The numbers do not fit on the sheet. Choose larger paper, or use GPX.</source>
      <translation>Номера не помещаются на листе. Выберите формат крупнее или используйте GPX.</translation>
    </message>
    <message>
      <source>The output could not be written. Choose another destination.</source>
      <translation>Не удалось записать результат. Выберите другое место.</translation>
    </message>
    <message>
      <source>The percentage of the basal area or the volume to cut, in place of Δ. Of several targets, the lightest cut wins.</source>
      <translation>Вырубаемый процент площади сечений или запаса, вместо Δ. Из нескольких целей действует самая щадящая.</translation>
    </message>
    <message>
      <source>The period of the growth forecast.</source>
      <translation>Срок прогноза роста.</translation>
    </message>
    <message>
      <source>The plan says</source>
      <translation>Отметка в плане</translation>
    </message>
    <message>
      <source>The plan stands as it was saved.</source>
      <translation>План остаётся таким, каким был сохранён.</translation>
    </message>
    <message>
      <source>The plan starts from the marking in “{field}”.</source>
      <translation>За основу плана взят отбор из поля «{field}».</translation>
    </message>
    <message>
      <source>The plan stored in this project is damaged, and is not loaded.</source>
      <translation>Сохранённый в проекте план повреждён и не загружен.</translation>
    </message>
    <message>
      <source>The plan's data are missing</source>
      <translation>Данные плана не найдены</translation>
    </message>
    <message>
      <source>The plot area is not used, as the stands have polygons.</source>
      <translation>Площадь участка не используется: у выделов есть полигоны.</translation>
    </message>
    <message>
      <source>The plot area is {given:.3g} ha, but the trees stand on about {spanned:.3g} ha. Check that it is in hectares.</source>
      <translation>Площадь участка — {given:.3g} га, но деревья занимают около {spanned:.3g} га. Проверьте, что она задана в гектарах.</translation>
    </message>
    <message>
      <source>The plot area is {given:.3g} ha, but the trees stand on about {spanned:.3g} ha. Correct it, or clear it.</source>
      <translation>Площадь участка — {given:.3g} га, но деревья занимают около {spanned:.3g} га. Исправьте её или очистите поле.</translation>
    </message>
    <message>
      <source>The plot that the map and the figures show. Lists and the report hold all plots.</source>
      <translation>Пробная площадь, показанная на карте и в показателях. В ведомости и отчёт входят все.</translation>
    </message>
    <message>
      <source>The plots in “{field}” lie over each other, yet are planned as one stand. Choose that plot field.</source>
      <translation>Пробные площади из «{field}» наложены друг на друга, но рассчитываются как одно насаждение. Выберите это поле пробной площади.</translation>
    </message>
    <message>
      <source>The plots lie over each other, so each has its own map. Shown: {shown} of {plots}.</source>
      <translation>Пробные площади наложены друг на друга, поэтому у каждой своя карта. Показано: {shown} из {plots}.</translation>
    </message>
    <message>
      <source>The plots lie over each other, so no trail can be fitted to the trees of them all. Use straight trails, or select the trees of one plot.</source>
      <translation>Пробные площади наложены друг на друга, поэтому волок нельзя подогнать под деревья их всех. Оставьте волоки прямыми или выделите деревья одной пробной площади.</translation>
    </message>
    <message>
      <source>The plots lie over each other. Choose one plot, and make its field map.</source>
      <translation>Пробные площади наложены друг на друга. Выберите одну и создайте её полевую карту.</translation>
    </message>
    <message>
      <source>The plots lie over each other. Choose one plot, and make its field package.</source>
      <translation>Пробные площади наложены друг на друга. Выберите одну и сделайте полевой пакет для неё.</translation>
    </message>
    <message>
      <source>The plugin could not leave the same basal area in every stand, as its figures show.</source>
      <translation>Модулю не удалось оставить ту же сумму площадей сечений в каждом выделе; это видно по его показателям.</translation>
    </message>
    <message>
      <source>The plugin does not know wet ground: check the trails on site.</source>
      <translation>Модуль не учитывает сырые места: проверьте волоки в натуре.</translation>
    </message>
    <message>
      <source>The plugin does not know wet ground: draw it as a keep-zone.</source>
      <translation>Модуль не знает сырых мест: нарисуйте их как участки без рубки.</translation>
    </message>
    <message>
      <source>The plugin failed: {error}. Please report this with the details from the Log Messages panel.</source>
      <translation>Сбой модуля: {error}. Пожалуйста, сообщите о нём, приложив подробности из панели отладочных сообщений.</translation>
    </message>
    <message>
      <source>The plugin's marking</source>
      <translation>Отбор модуля</translation>
    </message>
    <message>
      <source>The population breeds in pairs. Give an even number.</source>
      <translation>Особи скрещиваются парами. Укажите чётное число.</translation>
    </message>
    <message>
      <source>The positions in “{field}” are in several CRSs ({codes}). Save the table with one.</source>
      <translation>Координаты в поле «{field}» заданы в нескольких системах координат ({codes}). Сохраните таблицу в одной.</translation>
    </message>
    <message>
      <source>The positions name the CRS {code}, but are read in another: {crs}. Check the CRS.</source>
      <translation>В координатах указана система {code}, а прочитаны они в другой: {crs}. Проверьте систему координат.</translation>
    </message>
    <message>
      <source>The prices are per m³, and there are no volumes.</source>
      <translation>Цены заданы за м³, а объёмов нет.</translation>
    </message>
    <message>
      <source>The prices are still the example's made-up ones. Replace them with your own.</source>
      <translation>Цены остались выдуманными, из примера. Замените их своими.</translation>
    </message>
    <message>
      <source>The prices go by quality: choose the quality field.</source>
      <translation>Цены зависят от качества: выберите поле качества.</translation>
    </message>
    <message>
      <source>The prices' quality is taken from “{field}”.</source>
      <translation>Качество для цен берётся из «{field}».</translation>
    </message>
    <message>
      <source>The project lacks the rows of: {names}. A .qgs project needs its _attachments.zip beside it.</source>
      <translation>В проекте нет данных слоёв: {names}. Рядом с проектом .qgs должен лежать его файл _attachments.zip.</translation>
    </message>
    <message>
      <source>The quadratic mean diameter of the trees seen from above, to which their estimates are scaled. Leave out the trees under the canopy: the mean of all stems is too small.</source>
      <translation>Среднеквадратический диаметр деревьев, видимых сверху; к нему приводятся оценки. Деревья под пологом не учитывайте: среднее по всем стволам слишком мало.</translation>
    </message>
    <message>
      <source>The raster has no CRS. Its coordinates were taken as metres.</source>
      <translation>У растра нет системы координат. Координаты приняты за метры.</translation>
    </message>
    <message>
      <source>The raster holds elevations, from {low:.0f} to {high:.0f}, and not heights above the ground. Give the terrain (DTM) too, or choose a canopy height model.</source>
      <translation>В растре абсолютные высоты, от {low:.0f} до {high:.0f}, а не высоты над землёй. Укажите ещё и рельеф (ЦМР) или выберите модель высот полога.</translation>
    </message>
    <message>
      <source>The raster names no unit of height. It was taken as “{unit}”, which makes the tallest trees about {high:.0f} m. If they are not, state the unit.</source>
      <translation>В растре не указана единица высоты. Принято: «{unit}»; тогда самые высокие деревья — около {high:.0f} м. Если это не так, укажите единицу.</translation>
    </message>
    <message>
      <source>The raster shows bare ground, with no crowns. Choose the canopy height model, or the surface (DSM).</source>
      <translation>На растре только рельеф, без крон. Выберите модель высот полога или поверхность (ЦММ).</translation>
    </message>
    <message>
      <source>The raster shows no tree of {height:g} m or more. Lower that height, or choose another raster.</source>
      <translation>На растре нет деревьев высотой от {height:g} м. Уменьшите эту высоту или выберите другой растр.</translation>
    </message>
    <message>
      <source>The raster shows no tree there. Put the top on a crown.</source>
      <translation>На растре здесь нет дерева. Поставьте вершину на крону.</translation>
    </message>
    <message>
      <source>The raster's cells are {size:.1f} m wide, too coarse to show single trees. Use cells of 1 m or less, or check the layer's CRS.</source>
      <translation>Ячейка растра — {size:.1f} м: отдельные деревья не различить. Возьмите растр с ячейкой до 1 м или проверьте систему координат слоя.</translation>
    </message>
    <message>
      <source>The raster's no-data values have changed since these tops were found. Press “Find the tops”.</source>
      <translation>После поиска вершин у растра изменились значения «нет данных». Нажмите «Найти вершины».</translation>
    </message>
    <message>
      <source>The raster's values reach {high:.0f}, which no tree does. Choose a canopy height model.</source>
      <translation>Значения растра доходят до {high:.0f}: таких деревьев не бывает. Выберите модель высот полога.</translation>
    </message>
    <message>
      <source>The rules and species wishes spare the thinner trees.</source>
      <translation>Правила и пожелания по породам сохраняют более тонкие деревья.</translation>
    </message>
    <message>
      <source>The same</source>
      <translation>То же</translation>
    </message>
    <message>
      <source>The same for the least-freed tenth, %</source>
      <translation>То же у наименее освобождённых 10%, %</translation>
    </message>
    <message>
      <source>The same trees seem to come back under several values of “{field}”. Every row is planned as a tree of its own. If those are censuses, choose that field.</source>
      <translation>Похоже, одни и те же деревья повторяются при разных значениях поля «{field}». Каждая строка считается отдельным деревом. Если это повторные перечёты, выберите это поле.</translation>
    </message>
    <message>
      <source>The same trees, settings and seed give the same marking. Another seed gives another, about as good.</source>
      <translation>Те же деревья, настройки и начальное число дают тот же отбор. Другое число даёт другой, примерно такого же качества.</translation>
    </message>
    <message>
      <source>The same, with the unmarked trees</source>
      <translation>То же, с неотмеченными деревьями</translation>
    </message>
    <message>
      <source>The same, with the unseen trees</source>
      <translation>То же, с невидимыми деревьями</translation>
    </message>
    <message>
      <source>The saved marking stays as a layer of its own; mark the trees again.</source>
      <translation>Сохранённый отбор остаётся отдельным слоем; выполните отбор заново.</translation>
    </message>
    <message>
      <source>The saved plan cannot follow this change until its new data are taken in.</source>
      <translation>Сохранённый план не может учесть это изменение, пока не приняты новые данные.</translation>
    </message>
    <message>
      <source>The share of the stand's basal area that stays after the thinning.</source>
      <translation>Доля суммы площадей сечений, которая остаётся после рубки.</translation>
    </message>
    <message>
      <source>The sheets {names} are read as one table, and the column “{field}” tells them apart.</source>
      <translation>Листы {names} прочитаны как одна таблица; их различает столбец «{field}».</translation>
    </message>
    <message>
      <source>The spacing δ asks for it.</source>
      <translation>Этого требует расстояние δ.</translation>
    </message>
    <message>
      <source>The species mix gave way to the other rules: a share moves by {shift:.1f} percentage points.</source>
      <translation>Состав пород уступил другим правилам: доля породы меняется на {shift:.1f} п. п.</translation>
    </message>
    <message>
      <source>The species “{name}” is in two lists. Leave it in one.</source>
      <translation>Порода «{name}» указана в двух списках. Оставьте её в одном.</translation>
    </message>
    <message>
      <source>The stand</source>
      <translation>Насаждение</translation>
    </message>
    <message>
      <source>The stand has {before}, all but its target of {target}, and is not thinned.</source>
      <translation>В насаждении {before}, это почти равно цели ({target}); рубка ухода не назначается.</translation>
    </message>
    <message>
      <source>The stand has {before}, at or under its target of {target}, and is not thinned.</source>
      <translation>В насаждении {before}, это не выше цели ({target}); рубка ухода не назначается.</translation>
    </message>
    <message>
      <source>The stand has {density:.0f} m²/ha, which no forest has. Check the units: in Python, diameters and coordinates are in metres.</source>
      <translation>В насаждении {density:.0f} м²/га, а такого леса не бывает. Проверьте единицы: в Python диаметры и координаты задаются в метрах.</translation>
    </message>
    <message>
      <source>The stand's number or name. Recognised by name.</source>
      <translation>Номер или название выдела. Распознаётся по имени поля.</translation>
    </message>
    <message>
      <source>The stands' own values cannot be read. Write them as {example}, with one target for a stand. The names are: {names}.</source>
      <translation>Не удалось прочитать значения по выделам. Запишите их в виде {example}, по одной цели на выдел. Допустимые имена: {names}.</translation>
    </message>
    <message>
      <source>The stem's size at breast height. Recognised by name.</source>
      <translation>Размер ствола на высоте груди. Распознаётся по имени поля.</translation>
    </message>
    <message>
      <source>The stems' volumes may be in: {names}. They are not used until you choose the field.</source>
      <translation>Объёмы стволов могут быть в полях: {names}. Пока поле не выбрано, они не используются.</translation>
    </message>
    <message>
      <source>The step leads from the tree before. The neighbours are as seen from the tree: check them each time.</source>
      <translation>Переход дан от предыдущего дерева, а направления на соседей — от самого дерева. Каждый раз сверяйтесь с соседями.</translation>
    </message>
    <message>
      <source>The stored plan was saved by a newer Thinning Planner. Update the plugin to open it.</source>
      <translation>План сохранён более новой версией Thinning Planner. Обновите модуль, чтобы открыть его.</translation>
    </message>
    <message>
      <source>The surface and the terrain name different units of height, but their values fit as if they had the same. State the unit of the heights.</source>
      <translation>У поверхности и рельефа указаны разные единицы высот, но их значения согласуются так, будто единица одна. Укажите единицу высот.</translation>
    </message>
    <message>
      <source>The surface does not rise above the terrain. Check that the two are not swapped and share a vertical datum. A canopy height model needs no terrain.</source>
      <translation>Поверхность не поднимается над рельефом. Проверьте, не перепутаны ли растры и одна ли у них система высот. Для модели высот полога рельеф не нужен.</translation>
    </message>
    <message>
      <source>The surface lies {gap:.0f} m above the terrain. Give a terrain of the same place, in the same unit.</source>
      <translation>Поверхность выше рельефа на {gap:.0f} м. Укажите рельеф того же участка в тех же единицах.</translation>
    </message>
    <message>
      <source>The survey's own numbers. Recognised by name.</source>
      <translation>Номера деревьев по перечёту. Распознаётся по имени поля.</translation>
    </message>
    <message>
      <source>The surveyed ground, or that of each plot, where no polygon is given. If left empty, it is estimated from the trees.</source>
      <translation>Размер обследованного участка или каждой пробной площади, если полигон не задан. Если оставить пустой, она оценивается по деревьям.</translation>
    </message>
    <message>
      <source>The table has no rows under its header. Check the file and the sheet.</source>
      <translation>Под заголовком таблицы нет строк. Проверьте файл и лист.</translation>
    </message>
    <message>
      <source>The table has over {count} volumes. Shorten it.</source>
      <translation>В таблице более {count} значений объёма. Сократите её.</translation>
    </message>
    <message>
      <source>The table has over {rows} rows or {megabytes} MB. Check that it is the right file, or shorten it.</source>
      <translation>В таблице более {rows} строк или {megabytes} МБ. Проверьте, тот ли это файл, или сократите его.</translation>
    </message>
    <message>
      <source>The target and the spacing are met</source>
      <translation>Цель достигнута, расстояние выдержано</translation>
    </message>
    <message>
      <source>The target and the spacing are met in {holding} of {stands} plots. In all, {share} stays.</source>
      <translation>Цель достигнута и расстояние выдержано на {holding} из {stands} пробных площадей. Всего остаётся {share}.</translation>
    </message>
    <message>
      <source>The target and the spacing are met in {holding} of {stands} stands. In all, {share} stays.</source>
      <translation>Цель достигнута и расстояние выдержано в {holding} из {stands} выделов. Всего остаётся {share}.</translation>
    </message>
    <message>
      <source>The target and the spacing are met.</source>
      <translation>Цель и расстояние соблюдены.</translation>
    </message>
    <message>
      <source>The target and the spacing cannot both be met in this stand.</source>
      <translation>В этом насаждении нельзя одновременно достичь цели и выдержать расстояние.</translation>
    </message>
    <message>
      <source>The target comes from the thinning guide.</source>
      <translation>Цель берётся из норматива рубок ухода.</translation>
    </message>
    <message>
      <source>The target counts only the trees seen from above. More stems will stand, and a basal area from the ground cannot tell how many.</source>
      <translation>Цель учитывает только деревья, видимые сверху. Стволов останется больше, а сколько — по наземной полноте не определить.</translation>
    </message>
    <message>
      <source>The target is a ceiling, trails included. The tolerance then only lets more stay.</source>
      <translation>Цель — это предел рубки, включая волоки. Допуск тогда позволяет только оставить больше.</translation>
    </message>
    <message>
      <source>The target is a share of the volume, but trees have none: {count}. Measure the heights of some trees, give sample trees or a volume table, or cut a share of the basal area.</source>
      <translation>Цель задана по запасу, но у части деревьев нет объёма: {count}. Измерьте высоты нескольких деревьев, укажите учётные деревья или таблицу объёмов либо задайте рубку по площади сечений.</translation>
    </message>
    <message>
      <source>The target is for the ground outside them</source>
      <translation>Цель относится к площади вне них</translation>
    </message>
    <message>
      <source>The target is met: {kept} stays, within the allowed {band}.</source>
      <translation>Цель достигнута: остаётся {kept} при допуске {band}.</translation>
    </message>
    <message>
      <source>The target is met: {kept} stays.</source>
      <translation>Цель достигнута: остаётся {kept}.</translation>
    </message>
    <message>
      <source>The target is per hectare, but the trees seen from above hold only part of the stand's basal area, so more stays than is shown. Measure the basal area from the ground, and give it.</source>
      <translation>Цель задана на гектар, но видимые сверху деревья дают лишь часть полноты, поэтому останется больше, чем показано. Измерьте полноту с земли и укажите её.</translation>
    </message>
    <message>
      <source>The target of {target} is {share:.1f}% kept, an intensity of {intensity:.1f}%.</source>
      <translation>При цели {target} остаётся {share:.1f}%, интенсивность {intensity:.1f}%.</translation>
    </message>
    <message>
      <source>The target or the spacing differs from stand to stand, as a later page lists.</source>
      <translation>Цель или расстояние различаются по выделам; перечень дан далее.</translation>
    </message>
    <message>
      <source>The target or the spacing is not met in: {names}. Change the settings for these alone.</source>
      <translation>Цель или расстояние не выдержаны здесь: {names}. Меняйте настройки только для них.</translation>
    </message>
    <message>
      <source>The target or the spacing is not met.</source>
      <translation>Цель или расстояние не соблюдены.</translation>
    </message>
    <message>
      <source>The target rests on {hectares:.3g} ha, estimated from the trees with a likely error of {error:.0f}%, or {off}. Give the plot area or the stand's polygon to be sure.</source>
      <translation>Цель рассчитана на {hectares:.3g} га. Площадь оценена по деревьям со стандартной ошибкой {error:.0f}%, или {off}. Для надёжности укажите площадь участка или полигон выдела.</translation>
    </message>
    <message>
      <source>The target, the spacing and the rules are met</source>
      <translation>Цель, расстояние и правила соблюдены</translation>
    </message>
    <message>
      <source>The target: the share of basal area to keep, the share to cut, or what to leave per hectare.</source>
      <translation>Цель: оставляемая доля суммы площадей сечений, вырубаемая доля или то, что остаётся на гектаре.</translation>
    </message>
    <message>
      <source>The terrain does not lie under the surface. Check that both show the same place, and check their CRS.</source>
      <translation>Рельеф не перекрывается с поверхностью. Проверьте, один ли это участок и верны ли системы координат.</translation>
    </message>
    <message>
      <source>The terrain is missing under {percent:.0f}% of the surface. No trees were sought there.</source>
      <translation>Под {percent:.0f}% поверхности нет рельефа. Там поиск деревьев не выполнялся.</translation>
    </message>
    <message>
      <source>The terrain that gave the tops, “{name}”, cannot be found. Choose it again.</source>
      <translation>Рельеф «{name}», по которому найдены вершины, не найден. Выберите его заново.</translation>
    </message>
    <message>
      <source>The terrain's cells of {size:.0f} m are too coarse to show the slope under a machine, so trails may be steeper than they seem. Use cells of 5 m or less.</source>
      <translation>Ячейки рельефа размером {size:.0f} м слишком крупны, чтобы показать уклон под машиной, поэтому волоки могут быть круче, чем кажется. Возьмите ячейки не крупнее 5 м.</translation>
    </message>
    <message>
      <source>The thinning guide is by dominant height, but the thickest trees have none. Measure some heights.</source>
      <translation>Норматив задан по верхней высоте, но у самых толстых деревьев высот нет. Измерьте несколько высот.</translation>
    </message>
    <message>
      <source>The thinning guide needs the main species. Name it, or choose a species field.</source>
      <translation>Для норматива нужна преобладающая порода. Укажите её или выберите поле породы.</translation>
    </message>
    <message>
      <source>The thinning guide needs the stand's age. Give it.</source>
      <translation>Для норматива нужен возраст насаждения. Укажите его.</translation>
    </message>
    <message>
      <source>The thinning guide still holds the example's made-up figures. Replace them with your own.</source>
      <translation>В нормативе остались вымышленные числа из образца. Замените их своими.</translation>
    </message>
    <message>
      <source>The thinning type gave way to the spacing and the other rules: the mean diameter changes by {change:+.0f}%.</source>
      <translation>Метод рубки уступил расстоянию и другим правилам: средний диаметр меняется на {change:+.0f}%.</translation>
    </message>
    <message>
      <source>The trails alone take more than the target: {share}. Make them narrower, or space them wider.</source>
      <translation>Одни только волоки забирают больше, чем задано: {share}. Уменьшите их ширину или увеличьте расстояние между ними.</translation>
    </message>
    <message>
      <source>The trails are now yours, and stay as drawn.</source>
      <translation>Теперь волоки ваши: модуль их не меняет.</translation>
    </message>
    <message>
      <source>The trails or zones cross so often that they enclose over {count} patches. Check the layer.</source>
      <translation>Волоки или участки без рубки пересекаются так часто, что замыкают более {count} контуров. Проверьте слой.</translation>
    </message>
    <message>
      <source>The trails use the terrain that gave the tops: “{name}”.</source>
      <translation>Для волоков взят рельеф, по которому найдены вершины: «{name}».</translation>
    </message>
    <message>
      <source>The trails will also fell trees that are not marked: an estimated {share:.1f}% of the basal area. The shares, m²/ha and m³ include them, and the counts of stems do not.</source>
      <translation>На волоках будут срублены и неотмеченные деревья: по оценке, {share:.1f}% площади сечений. Они входят в доли, м²/га и м³, но не в число стволов.</translation>
    </message>
    <message>
      <source>The trails will take more than is listed.</source>
      <translation>На волоках будет срублено больше, чем в списке.</translation>
    </message>
    <message>
      <source>The trails would cover the whole stand. Space them wider than they are.</source>
      <translation>Волоки заняли бы всё насаждение. Расстояние между ними должно быть больше их ширины.</translation>
    </message>
    <message>
      <source>The tree's species. Recognised by name.</source>
      <translation>Порода дерева. Распознаётся по имени поля.</translation>
    </message>
    <message>
      <source>The tree's total height. Recognised by name and values.</source>
      <translation>Полная высота дерева. Распознаётся по имени и значениям.</translation>
    </message>
    <message>
      <source>The trees are marked anew, with the saved settings and pins.</source>
      <translation>Отбор выполняется заново, с сохранёнными настройками и закреплениями.</translation>
    </message>
    <message>
      <source>The trees are of several plots. Plan them with plan_area.</source>
      <translation>Деревья относятся к нескольким пробным площадям. Выполните отбор через plan_area.</translation>
    </message>
    <message>
      <source>The trees cover only part of these stands: {names}. If the rest was not surveyed, their per-hectare figures are too low; draw the polygon around what was.</source>
      <translation>Выделы, где деревья занимают лишь часть площади: № {names}. Если на остальной площади перечёта не было, показатели на гектар занижены; обведите полигоном только учтённую часть.</translation>
    </message>
    <message>
      <source>The trees have heights and no diameters. Give some sample trees, or the canopy's mean diameter.</source>
      <translation>У деревьев есть высоты, но нет диаметров. Укажите учётные деревья или средний диаметр верхнего полога.</translation>
    </message>
    <message>
      <source>The trees have heights but no diameters. Turn on “Estimate diameters from heights”, and give sample trees or the stand's mean diameter.</source>
      <translation>У деревьев есть высоты, но нет диаметров. Включите «Оценить диаметры по высотам» и укажите учётные деревья или средний диаметр насаждения.</translation>
    </message>
    <message>
      <source>The trees have heights, and no diameters were found. Choose the diameter field if there is one. Otherwise add the table, and the panel will offer to estimate them.</source>
      <translation>У деревьев есть высоты, а диаметры не найдены. Выберите поле диаметра, если оно есть. Иначе добавьте таблицу, и панель предложит их рассчитать.</translation>
    </message>
    <message>
      <source>The trees have no CRS, so GPS will not show where you stand among them.</source>
      <translation>У деревьев нет системы координат, поэтому GPS не покажет, где вы стоите среди них.</translation>
    </message>
    <message>
      <source>The trees lie outside the area of {crs}, but inside it with X and Y swapped. Open the table again with “swap X and Y”.</source>
      <translation>Деревья лежат вне области {crs}, но попадают в неё, если поменять X и Y местами. Откройте таблицу заново с флажком «поменять X и Y».</translation>
    </message>
    <message>
      <source>The trees lie outside the area of {crs}. Check the CRS.</source>
      <translation>Деревья лежат вне области {crs}. Проверьте систему координат.</translation>
    </message>
    <message>
      <source>The trees seen from above hold only part of the stand's basal area, and the trails also fell the others in their way. Measure the basal area from the ground, and give it.</source>
      <translation>Видимые сверху деревья дают лишь часть полноты, а на волоках будут срублены и остальные. Измерьте полноту с земли и укажите её.</translation>
    </message>
    <message>
      <source>The trees seen from above hold only part of the stand's basal area, so a smaller share of the stand is cut than is shown. Measure the basal area from the ground, and give it.</source>
      <translation>Видимые сверху деревья дают лишь часть полноты, поэтому интенсивность по насаждению ниже показанной. Измерьте полноту с земли и укажите её.</translation>
    </message>
    <message>
      <source>The trees span no ground, so a basal area per hectare has no meaning. Give the plot area.</source>
      <translation>Деревья не занимают площади, поэтому полнота на гектар не имеет смысла. Укажите площадь участка.</translation>
    </message>
    <message>
      <source>The trees span no ground, so a target per hectare has no meaning. Give a share, or the plot area.</source>
      <translation>Деревья не занимают площади, поэтому цель на гектар не имеет смысла. Укажите долю или площадь участка.</translation>
    </message>
    <message>
      <source>The trees span no ground, so there are no per-hectare figures.</source>
      <translation>Деревья не занимают площади, поэтому показателей на гектар нет.</translation>
    </message>
    <message>
      <source>The trees stand in a line, so they have no growth per hectare. Give the plot's area.</source>
      <translation>Деревья стоят в одну линию, поэтому прирост на гектар не определить. Укажите площадь участка.</translation>
    </message>
    <message>
      <source>The trees stand in rows about {metres:.1f} m apart.</source>
      <translation>Деревья стоят рядами примерно через {metres:.1f} м.</translation>
    </message>
    <message>
      <source>The trees were chosen by the method {method}.</source>
      <translation>Способ отбора деревьев: {method}.</translation>
    </message>
    <message>
      <source>The trees were marked afresh: small changes to the earlier marking could not follow the method, type and wishes.</source>
      <translation>Отбор выполнен заново: небольшими изменениями прежнего нельзя было соблюсти способ отбора, метод рубки и пожелания.</translation>
    </message>
    <message>
      <source>The trees' heights may be in: {names}. No heights are used until you choose the field.</source>
      <translation>Высоты деревьев могут быть в полях: {names}. Пока поле не выбрано, высоты не используются.</translation>
    </message>
    <message>
      <source>The trees' measured growth comes to {increment:.1f} m²/ha a year, on which no forecast can rest. Check it, or give the stand's increment.</source>
      <translation>Измеренный прирост деревьев даёт {increment:.1f} м²/га в год; строить на нём прогноз нельзя. Проверьте его или укажите прирост древостоя.</translation>
    </message>
    <message>
      <source>The unit is a guess.</source>
      <translation>Единица определена предположительно.</translation>
    </message>
    <message>
      <source>The units are not clear. Add them to the columns' names, as in dbh_cm and height_m.</source>
      <translation>Единицы неясны. Допишите их в названия столбцов, например «Диаметр, см» и «Высота, м».</translation>
    </message>
    <message>
      <source>The unseen trees alone hold more than the target leaves. Check the basal area from the ground.</source>
      <translation>Одни только невидимые деревья дают больше, чем должно остаться. Проверьте полноту по наземным замерам.</translation>
    </message>
    <message>
      <source>The values of “{field}” are read as percent.</source>
      <translation>Значения поля «{field}» прочитаны как проценты.</translation>
    </message>
    <message>
      <source>The values of “{field}” are too large for cm of diameter a year. They may be mm, or several years' growth. Convert them, or give the stand's increment.</source>
      <translation>Значения поля «{field}» слишком велики для прироста по диаметру в см в год. Возможно, это миллиметры или прирост за несколько лет. Пересчитайте их или укажите прирост древостоя.</translation>
    </message>
    <message>
      <source>The values of “{field}” are too small for cm of diameter a year. They may be metres. Convert them, or give the stand's increment.</source>
      <translation>Значения поля «{field}» слишком малы для прироста по диаметру в см в год. Возможно, это метры. Пересчитайте их или укажите прирост древостоя.</translation>
    </message>
    <message>
      <source>The values of “{field}” could be {first} or {second}; they are read as {first}. Choose the unit.</source>
      <translation>Значения поля «{field}» могут быть в {first} или в {second}; прочитано в {first}. Выберите единицу.</translation>
    </message>
    <message>
      <source>The values of “{field}” do not fit stems of these diameters in m³. Check the units.</source>
      <translation>Значения «{field}» не подходят стволам такого диаметра в м³. Проверьте единицы.</translation>
    </message>
    <message>
      <source>The values of “{field}” do not fit stems of this height or number; they may be the crowns'. If they are the stems', choose that field and its unit.</source>
      <translation>Значения «{field}» не подходят стволам при такой высоте или густоте; возможно, это размеры крон. Если это всё же стволы, выберите это поле и единицу.</translation>
    </message>
    <message>
      <source>The values of “{field}” do not fit trees in m, cm or mm. Choose the field and the unit.</source>
      <translation>Значения поля «{field}» не подходят деревьям ни в м, ни в см, ни в мм. Выберите поле и единицу.</translation>
    </message>
    <message>
      <source>The volume table goes by height class ({classes}), and is not used for these trees until you give their class: {names}.</source>
      <translation>Таблица объёмов составлена по разрядам высот ({classes}). Пока разряд не указан, она не применяется к этим деревьям: {names}.</translation>
    </message>
    <message>
      <source>The volume table has no height class “{value}”. Give one of: {names}.</source>
      <translation>В таблице объёмов нет разряда высот «{value}». Укажите один из этих: {names}.</translation>
    </message>
    <message>
      <source>The volume table lacks these species: {names}.</source>
      <translation>В таблице объёмов нет пород: {names}.</translation>
    </message>
    <message>
      <source>The width of the classes in the tally and the chart.</source>
      <translation>Ширина ступеней в перечётной ведомости и на диаграмме.</translation>
    </message>
    <message>
      <source>The year or date of a repeated survey, of which the latest is planned. Recognised where trees repeat.</source>
      <translation>Год или дата повторного перечёта; отбор идёт по последнему. Поле распознаётся, если деревья повторяются.</translation>
    </message>
    <message>
      <source>Their intensity is a share of the volume.</source>
      <translation>Их интенсивность — доля запаса.</translation>
    </message>
    <message>
      <source>Their positions repeat. If these are the same trees, choose one sheet.</source>
      <translation>Координаты на них повторяются. Если это одни и те же деревья, выберите один лист.</translation>
    </message>
    <message>
      <source>Their trees are thinner. If they are younger, plan them as their own stand.</source>
      <translation>Деревья там тоньше. Если они моложе, сделайте из них отдельный выдел.</translation>
    </message>
    <message>
      <source>There are no crop trees, so the stand is thinned evenly. Name some, or give a number per hectare.</source>
      <translation>Целевых деревьев нет, поэтому древостой изреживается равномерно. Укажите их или задайте число на гектар.</translation>
    </message>
    <message>
      <source>There are no crop trees, so their list is empty.</source>
      <translation>Целевых деревьев нет, поэтому их ведомость пуста.</translation>
    </message>
    <message>
      <source>There are no living trees to plan here.</source>
      <translation>Здесь нет живых деревьев для отбора.</translation>
    </message>
    <message>
      <source>There are no trails, so the layer of their lines is empty. Give a layer of trails, or their spacing.</source>
      <translation>Волоков нет, поэтому слой их осей пуст. Укажите слой волоков или расстояние между ними.</translation>
    </message>
    <message>
      <source>There are no volumes.</source>
      <translation>Объёмов нет.</translation>
    </message>
    <message>
      <source>There are several columns of prices: {names}. Leave one, with a row for each size and quality.</source>
      <translation>Столбцов с ценами несколько: {names}. Оставьте один, с отдельной строкой для каждого диаметра и сорта.</translation>
    </message>
    <message>
      <source>There is no field package in “{name}”. Choose the folder or ZIP file that holds {file}.</source>
      <translation>В «{name}» нет полевого пакета. Выберите папку или ZIP-архив, где лежит {file}.</translation>
    </message>
    <message>
      <source>There is no growth forecast. {cause}</source>
      <translation>Прогноза роста нет. {cause}</translation>
    </message>
    <message>
      <source>There is no sheet “{name}”. Choose among: {names}.</source>
      <translation>Листа «{name}» нет. Выберите из: {names}.</translation>
    </message>
    <message>
      <source>There is not enough memory. Close other programs, or plan fewer trees.</source>
      <translation>Не хватает памяти. Закройте другие программы или возьмите меньше деревьев.</translation>
    </message>
    <message>
      <source>These codes are not known, and count as living: {codes}.</source>
      <translation>Эти коды неизвестны, и деревья считаются живыми: {codes}.</translation>
    </message>
    <message>
      <source>These files are hidden or deleted, and were not read: {names}. If one holds a crew's work, take it back by itself.</source>
      <translation>Эти файлы скрыты или удалены и не прочитаны: {names}. Если в каком-то из них есть работа бригады, загрузите его отдельно.</translation>
    </message>
    <message>
      <source>These files are not field packages, and were passed over: {names}.</source>
      <translation>Эти файлы не являются полевыми пакетами и пропущены: {names}.</translation>
    </message>
    <message>
      <source>These files hold a crew's edits, and were not read because no package of the same name lies beside them: {names}. Copy the whole folder from the phone again.</source>
      <translation>В этих файлах есть правки бригады, но они не прочитаны, так как рядом нет пакета с тем же именем: {names}. Скопируйте всю папку с телефона ещё раз.</translation>
    </message>
    <message>
      <source>These sheets may hold trees too, but are not read: {names}. Open each by its name, or put all on one sheet.</source>
      <translation>На этих листах тоже могут быть деревья, но они не прочитаны: {names}. Откройте каждый по названию или соберите всё на одном листе.</translation>
    </message>
    <message>
      <source>These trees were decided in the forest, but lie in no planned stand and are skipped: {names}.</source>
      <translation>По этим деревьям есть решения из леса, но они вне рассчитанных выделов и пропущены: {names}.</translation>
    </message>
    <message>
      <source>These values of “{field}” may mean dead trees, but count as living: {values}.</source>
      <translation>Эти значения поля «{field}» могут означать сухостой, но деревья считаются живыми: {values}.</translation>
    </message>
    <message>
      <source>These values were typed for another stand, and are not used.</source>
      <translation>Эти значения введены для другого выдела и не применяются.</translation>
    </message>
    <message>
      <source>They all stay.</source>
      <translation>Все такие деревья остаются.</translation>
    </message>
    <message>
      <source>They are cut first.</source>
      <translation>Их рубят в первую очередь.</translation>
    </message>
    <message>
      <source>They are cut last.</source>
      <translation>Их рубят в последнюю очередь.</translation>
    </message>
    <message>
      <source>They are rivals of crop trees.</source>
      <translation>Это конкуренты целевых деревьев.</translation>
    </message>
    <message>
      <source>They are to be cut too, and are not counted above.</source>
      <translation>Он тоже назначен в рубку и в таблицу выше не входит.</translation>
    </message>
    <message>
      <source>They could be the other way round: check the place on the map.</source>
      <translation>Порядок может быть обратным: проверьте место на карте.</translation>
    </message>
    <message>
      <source>They fall to give protected trees the spacing δ.</source>
      <translation>Причина — расстояние δ до сохраняемых деревьев.</translation>
    </message>
    <message>
      <source>They fall to make the spacing δ.</source>
      <translation>Причина — расстояние δ.</translation>
    </message>
    <message>
      <source>They lie over each other. Say whether they are separate plots.</source>
      <translation>Они наложены друг на друга. Укажите, отдельные ли это пробные площади.</translation>
    </message>
    <message>
      <source>They mostly stand on skid trails.</source>
      <translation>В основном они стоят на волоках.</translation>
    </message>
    <message>
      <source>They place the rows that have no coordinates: {count}.</source>
      <translation>По ним размещены строки без координат: {count}.</translation>
    </message>
    <message>
      <source>They stand on ≈{area:.2f} ha, at ≈{stems:.0f} stems/ha.</source>
      <translation>Они занимают ≈{area:.2f} га, густота ≈{stems:.0f} шт./га.</translation>
    </message>
    <message>
      <source>Thickest 100 per ha that stay: diameter, cm</source>
      <translation>100 самых толстых оставляемых на га: диаметр, см</translation>
    </message>
    <message>
      <source>Thickest 100 per ha: diameter, cm</source>
      <translation>100 самых толстых на га: диаметр, см</translation>
    </message>
    <message>
      <source>Thickest 100 per ha: stems</source>
      <translation>100 самых толстых на га: стволов</translation>
    </message>
    <message>
      <source>Thinner stems are undergrowth: they stay, count in no figure and force no neighbour out.</source>
      <translation>Более тонкие стволы — тонкомер и подрост: они остаются, не входят в показатели и не вытесняют соседей.</translation>
    </message>
    <message>
      <source>Thinning Planner needs the Python packages {names}, which this QGIS lacks. Install the newest QGIS from qgis.org, which includes them.</source>
      <translation>Модулю Thinning Planner нужны пакеты Python {names}, которых нет в этой сборке QGIS. Установите новейшую версию QGIS с qgis.org: в ней они есть.</translation>
    </message>
    <message>
      <source>Thinning Planner needs the Python packages {names}, which this QGIS lacks. Install them and restart QGIS: {command}</source>
      <translation>Для Thinning Planner нужны пакеты Python {names}, которых нет в этой QGIS. Установите их и перезапустите QGIS: {command}</translation>
    </message>
    <message>
      <source>Thinning guide</source>
      <translation>Норматив рубок ухода</translation>
    </message>
    <message>
      <source>Thinning plan</source>
      <translation>План рубки ухода</translation>
    </message>
    <message>
      <source>Thinning type</source>
      <translation>Метод рубки</translation>
    </message>
    <message>
      <source>This counts only the trees seen from above.</source>
      <translation>Учтены только деревья, видимые сверху.</translation>
    </message>
    <message>
      <source>This is about as close.</source>
      <translation>Здесь примерно столько же.</translation>
    </message>
    <message>
      <source>This is an earlier marking. Its stands are read from the field “{field}”.</source>
      <translation>Это результат прежнего отбора. Выделы взяты из поля «{field}».</translation>
    </message>
    <message>
      <source>This is closer.</source>
      <translation>Здесь оно выше.</translation>
    </message>
    <message>
      <source>This is less, which alone is no fault.</source>
      <translation>Здесь оно ниже, но само по себе это не ошибка.</translation>
    </message>
    <message>
      <source>This is no official form.</source>
      <translation>Документ не является официальной формой.</translation>
    </message>
    <message>
      <source>This layer is a marking with decisions from the forest. Only “Not found” is read from it; to have the others obeyed, take it up as a saved marking.</source>
      <translation>Этот слой — отбор с решениями из леса. Из него учитывается только «Не найдено»; чтобы выполнялись и остальные решения, выберите «Вернуться к сохранённому отбору».</translation>
    </message>
    <message>
      <source>This marking was reached by steps from an earlier one, so the settings alone do not repeat it. The saved project or GeoPackage reopens it tree for tree.</source>
      <translation>Этот отбор получен изменением прежнего, поэтому одни настройки его не повторят. Сохранённый проект или GeoPackage откроет его дерево в дерево.</translation>
    </message>
    <message>
      <source>This plan</source>
      <translation>Этот отбор</translation>
    </message>
    <message>
      <source>This raster holds elevations, not tree heights. Choose the terrain of the same ground.</source>
      <translation>В этом растре абсолютные отметки, а не высоты деревьев. Выберите рельеф того же участка.</translation>
    </message>
    <message>
      <source>Thorough</source>
      <translation>Тщательная</translation>
    </message>
    <message>
      <source>Those with a C are of the list of crop trees.</source>
      <translation>Номера с буквой Ц — из ведомости целевых деревьев.</translation>
    </message>
    <message>
      <source>Thousands of stems stand on one spot. Check the coordinates, or filter those rows out.</source>
      <translation>Тысячи стволов стоят в одной точке. Проверьте координаты или отфильтруйте эти строки.</translation>
    </message>
    <message>
      <source>Tick the values that mean a dead tree or a stump.</source>
      <translation>Отметьте значения, которые означают сухостой или пень.</translation>
    </message>
    <message>
      <source>Tick the values that mean cut.</source>
      <translation>Отметьте значения, которые означают рубку.</translation>
    </message>
    <message>
      <source>Tick the values to cut first, or list them in Processing. It has: {values}.</source>
      <translation>Отметьте, что рубить в первую очередь, или перечислите эти значения в параметрах алгоритма. В поле есть: {values}.</translation>
    </message>
    <message>
      <source>Tightest turn, m</source>
      <translation>Радиус поворота, м</translation>
    </message>
    <message>
      <source>Timber</source>
      <translation>Древесина</translation>
    </message>
    <message>
      <source>Timber value</source>
      <translation>Стоимость</translation>
    </message>
    <message>
      <source>To be settled</source>
      <translation>Спорное</translation>
    </message>
    <message>
      <source>To cut</source>
      <translation>В рубку</translation>
    </message>
    <message>
      <source>To cut: {count} living trees and {dead} dead</source>
      <translation>В рубку: живых {count}, сухих {dead}</translation>
    </message>
    <message>
      <source>To estimate diameters from heights, give one of these:</source>
      <translation>Чтобы рассчитать диаметры по высотам, укажите одно из двух:</translation>
    </message>
    <message>
      <source>To fit the spacing and the rules, {kept} stays in place of {wanted}. Narrow the tolerance to forbid that.</source>
      <translation>Чтобы соблюсти расстояние и правила, остаётся {kept} вместо {wanted}. Чтобы запретить это, уменьшите допуск.</translation>
    </message>
    <message>
      <source>To get m³, measure the heights of some trees, or give sample trees or a volume table.</source>
      <translation>Чтобы получить м³, измерьте высоты нескольких деревьев либо укажите учётные деревья или таблицу объёмов.</translation>
    </message>
    <message>
      <source>To limit the volume, choose “Cut, % of volume” beside the slider below.</source>
      <translation>Чтобы ограничить выборку по запасу, выберите «Вырубить, % запаса» у ползунка внизу.</translation>
    </message>
    <message>
      <source>To meet both, {way}.</source>
      <translation>Чтобы выполнить оба требования, нужно {way}.</translation>
    </message>
    <message>
      <source>To settle a tree, choose it and press a button below.</source>
      <translation>Выберите спорное дерево и нажмите кнопку под списком.</translation>
    </message>
    <message>
      <source>To settle; these trees stay for now</source>
      <translation>Спорные; пока остаются</translation>
    </message>
    <message>
      <source>Tolerance</source>
      <translation>Допуск</translation>
    </message>
    <message>
      <source>Too close to tree {number}, which stays {metres:.1f} m away.</source>
      <translation>Слишком близко к дереву {number}, которое остаётся в {metres:.1f} м.</translation>
    </message>
    <message>
      <source>Too close, or against a rule</source>
      <translation>Слишком близко или против правила</translation>
    </message>
    <message>
      <source>Too little is cut: {kept} stays, {off} over the allowed {band}.</source>
      <translation>Вырубается слишком мало: остаётся {kept}, на {off} выше допуска {band}.</translation>
    </message>
    <message>
      <source>Too much is cut: {kept} stays, {off} under the allowed {band}.</source>
      <translation>Вырубается слишком много: остаётся {kept}, на {off} ниже допуска {band}.</translation>
    </message>
    <message>
      <source>Too steep for the limits of {grade:.0f}% along and {side:.0f}% across: {places}. Move the trail there.</source>
      <translation>Круче допустимых {grade:.0f}% вдоль и {side:.0f}% поперёк: {places}. Перенесите волок в этих местах.</translation>
    </message>
    <message>
      <source>Too steep for the machine</source>
      <translation>Слишком круто для машины</translation>
    </message>
    <message>
      <source>Tops of {raster}</source>
      <translation>Вершины: {raster}</translation>
    </message>
    <message>
      <source>Total</source>
      <translation>Итого</translation>
    </message>
    <message>
      <source>Totals, notes or repeated headers are left out, at line {lines}.</source>
      <translation>Итоги, примечания или повторные заголовки пропущены в строках № {lines}.</translation>
    </message>
    <message>
      <source>Trail centre lines</source>
      <translation>Оси волоков</translation>
    </message>
    <message>
      <source>Trail width, m</source>
      <translation>Ширина волока, м</translation>
    </message>
    <message>
      <source>Trail {number}: {length:.0f} m long, {width:g} m wide</source>
      <translation>Волок {number}: длина {length:.0f} м, ширина {width:g} м</translation>
    </message>
    <message>
      <source>Trails and cut rules take {share:.0f}% of the basal area, and δ the rest.</source>
      <translation>Волоки и правила рубки забирают {share:.0f}% суммы площадей сечений, остальное — δ.</translation>
    </message>
    <message>
      <source>Trails and cut rules take {share}, which leaves too little for δ.</source>
      <translation>Волоки и правила рубки забирают {share}, и на δ остаётся слишком мало.</translation>
    </message>
    <message>
      <source>Trails are set both by distance and by planting rows. Clear one of the two.</source>
      <translation>Волоки заданы и расстоянием, и рядами культур. Оставьте что-то одно.</translation>
    </message>
    <message>
      <source>Trails every, rows</source>
      <translation>Волок в каждом N-м ряду</translation>
    </message>
    <message>
      <source>Trails for the machine…</source>
      <translation>Волоки для машины…</translation>
    </message>
    <message>
      <source>Trails in every row would fell the whole stand. Give 2 or more.</source>
      <translation>Волоки в каждом ряду вырубят всё насаждение. Укажите 2 или больше.</translation>
    </message>
    <message>
      <source>Trails must be at least {metres} m apart. Space them wider.</source>
      <translation>Расстояние между волоками должно быть не меньше {metres} м. Увеличьте его.</translation>
    </message>
    <message>
      <source>Trails that do not lead to the landing, and so serve no tree: {names}. Draw a line that joins them.</source>
      <translation>Волоки, которые не ведут к погрузочному пункту и потому не обслуживают ни одного дерева: {names}. Проведите линию, которая их присоединит.</translation>
    </message>
    <message>
      <source>Trails, pins and cut rules take it all.</source>
      <translation>Всё забирают волоки, закрепления и правила рубки.</translation>
    </message>
    <message>
      <source>Treat as any other tree</source>
      <translation>Как любые другие</translation>
    </message>
    <message>
      <source>Tree</source>
      <translation>Дерево</translation>
    </message>
    <message>
      <source>Tree no.</source>
      <translation>№ дерева</translation>
    </message>
    <message>
      <source>Tree number field</source>
      <translation>Поле номера дерева</translation>
    </message>
    <message>
      <source>Tree numbers from “{field}”.</source>
      <translation>Номера деревьев из «{field}».</translation>
    </message>
    <message>
      <source>Tree numbers in “{field}” repeat: {numbers}. The crew must find those trees by their position.</source>
      <translation>Номера деревьев в «{field}» повторяются: {numbers}. Бригаде придётся искать эти деревья по положению.</translation>
    </message>
    <message>
      <source>Tree tops</source>
      <translation>Вершины деревьев</translation>
    </message>
    <message>
      <source>Tree tops found: {count}, from {low:.1f} to {high:.1f} m tall. Trees under other crowns are not seen.</source>
      <translation>Найдено вершин: {count}, высотой от {low:.1f} до {high:.1f} м. Деревья под чужими кронами не видны.</translation>
    </message>
    <message>
      <source>Tree tops on the map: {count}.</source>
      <translation>Вершин на карте: {count}.</translation>
    </message>
    <message>
      <source>Tree {number} is already decided so ({said}). Nothing has changed.</source>
      <translation>По дереву {number} уже принято такое решение ({said}). Ничего не изменилось.</translation>
    </message>
    <message>
      <source>Tree {tree} is cut, but must stay: {rule}.</source>
      <translation>Дерево {tree} назначено в рубку, но должно остаться: {rule}.</translation>
    </message>
    <message>
      <source>Tree {tree} stays, but must be cut: {rule}.</source>
      <translation>Дерево {tree} оставлено, но должно идти в рубку: {rule}.</translation>
    </message>
    <message>
      <source>Trees</source>
      <translation>Деревья</translation>
    </message>
    <message>
      <source>Trees beyond the ends of the volume table, which is carried on for them: {names}.</source>
      <translation>Деревья за пределами таблицы объёмов, для которых она продолжена: {names}.</translation>
    </message>
    <message>
      <source>Trees changed from the marking in “{field}”: {count}.</source>
      <translation>Изменено деревьев в отборе из поля «{field}»: {count}.</translation>
    </message>
    <message>
      <source>Trees changed: {count}.</source>
      <translation>Изменилось деревьев: {count}.</translation>
    </message>
    <message>
      <source>Trees decided in the forest are left as they are: {count}. To change one, click it alone.</source>
      <translation>Деревья, решённые в лесу, не тронуты: {count}. Чтобы изменить такое дерево, щёлкните по нему отдельно.</translation>
    </message>
    <message>
      <source>Trees decided in the forest are not changed to mend this.</source>
      <translation>Деревья, решённые в лесу, ради этого не меняются.</translation>
    </message>
    <message>
      <source>Trees decided in the forest: {count}.</source>
      <translation>Деревьев, решённых в лесу: {count}.</translation>
    </message>
    <message>
      <source>Trees marked against a rule: {count}.</source>
      <translation>Деревьев, отмеченных против правил: {count}.</translation>
    </message>
    <message>
      <source>Trees not found in the forest, which count in no target or figure: {count}.</source>
      <translation>Деревьев, не найденных в лесу и не входящих ни в цель, ни в показатели: {count}.</translation>
    </message>
    <message>
      <source>Trees not yet settled go out as trees that stay: {count}.</source>
      <translation>Спорные деревья уходят в лес как оставляемые: {count}.</translation>
    </message>
    <message>
      <source>Trees on the trails outside the planned stands, which are not marked: {count}.</source>
      <translation>Деревьев на волоках вне выделов отбора (в рубку не назначены): {count}.</translation>
    </message>
    <message>
      <source>Trees outside every stand, which are skipped: {count}.</source>
      <translation>Пропущено деревьев вне всех выделов: {count}.</translation>
    </message>
    <message>
      <source>Trees pinned by hand: {count}.</source>
      <translation>Деревьев закреплено вручную: {count}.</translation>
    </message>
    <message>
      <source>Trees stand closer only where a stand is under its target, and is not thinned.</source>
      <translation>Ближе деревья стоят только в выделах, где сумма площадей сечений ниже заданной и рубки нет.</translation>
    </message>
    <message>
      <source>Trees that are cut first for their value in “{field}” ({values}): {count}.</source>
      <translation>Деревьев, идущих в рубку в первую очередь по полю «{field}» ({values}): {count}.</translation>
    </message>
    <message>
      <source>Trees that no trail from the landing serves: {count}, on {hectares:.2f} ha. They stay, and the target leaves them out.</source>
      <translation>Деревья, до которых не достать ни с одного волока от погрузочного пункта: {count}, на {hectares:.2f} га. Они остаются и в цели не учитываются.</translation>
    </message>
    <message>
      <source>Trees to cut that no boom reaches from a trail: {count}.</source>
      <translation>Деревьев в рубку, до которых манипулятор не достаёт с волока: {count}.</translation>
    </message>
    <message>
      <source>Trees to cut: {count}</source>
      <translation>Деревьев в рубку: {count}</translation>
    </message>
    <message>
      <source>Trees to look at ({count})</source>
      <translation>Деревья из замечания ({count})</translation>
    </message>
    <message>
      <source>Trees under the canopy are not seen from above. To count them, give the basal area from the ground, by relascope or plots:</source>
      <translation>Деревьев под пологом сверху не видно. Чтобы их учесть, укажите полноту, измеренную полнотомером или на пробных площадях:</translation>
    </message>
    <message>
      <source>Trees under “{rule}”: {count}.</source>
      <translation>Деревьев по правилу «{rule}»: {count}.</translation>
    </message>
    <message>
      <source>Trees unseen from above are left out, so the listed trees get the whole increment and their growth is overstated. Give the basal area from the ground.</source>
      <translation>Невидимые сверху деревья не учтены, поэтому весь прирост достаётся видимым и их рост завышен. Укажите полноту по наземным замерам.</translation>
    </message>
    <message>
      <source>Trees unseen from above take their share of the increment and count in the basal area. Their places are unknown, so they neither crowd the listed trees nor gain from the cut.</source>
      <translation>Невидимые сверху деревья получают свою долю прироста и входят в полноту. Их места неизвестны, поэтому в прогнозе они не теснят остальных и не выигрывают от рубки.</translation>
    </message>
    <message>
      <source>Trees were added to “{name}”, and are not taken: {count}. Add them to the survey. Their notes: {notes}.</source>
      <translation>В пакет «{name}» добавлены деревья, они не загружены: {count}. Внесите их в перечёт. Заметки к ним: {notes}.</translation>
    </message>
    <message>
      <source>Trees were deleted from “{name}”, and count as not visited: {count}. For a tree that is gone, choose “Not found”.</source>
      <translation>Из пакета «{name}» удалены деревья, они считаются неосмотренными: {count}. Если дерева нет, выбирайте «Не найдено».</translation>
    </message>
    <message>
      <source>Trees where a keep rule overrules a cut rule or a trail: {count}.</source>
      <translation>Деревьев, у которых правило сохранения отменило правило рубки или волок: {count}.</translation>
    </message>
    <message>
      <source>Trees where a pin overrules a rule: {count}.</source>
      <translation>Деревьев, у которых закрепление отменило правило: {count}.</translation>
    </message>
    <message>
      <source>Trees with a measured growth: {count}. A forecast needs {fewest}, or else the stand's increment.</source>
      <translation>Деревьев с измеренным приростом: {count}. Для прогноза нужно не менее {fewest} либо прирост древостоя.</translation>
    </message>
    <message>
      <source>Trees with a ticked value are cut before sound ones.</source>
      <translation>Деревья с отмеченным значением идут в рубку раньше здоровых.</translation>
    </message>
    <message>
      <source>Trees with an empty field, which are counted under “{rule}”: {count}.</source>
      <translation>Деревьев с пустым полем, отнесённых к «{rule}»: {count}.</translation>
    </message>
    <message>
      <source>Trees with neither mark, which count as kept: {count}.</source>
      <translation>Деревьев без отметки, которые считаются оставленными: {count}.</translation>
    </message>
    <message>
      <source>Trees with no price, which are left out of the value: {names}.</source>
      <translation>Деревья без цены, не вошедшие в стоимость: {names}.</translation>
    </message>
    <message>
      <source>Trees with no volume, so that there is no total: {names}.</source>
      <translation>Деревья без объёма, из-за которых нет итога: {names}.</translation>
    </message>
    <message>
      <source>Trees {tree} and {other} stay {distance:.2f} m apart, {shortfall:g} m too close.</source>
      <translation>Деревья {tree} и {other} оставлены в {distance:.2f} м друг от друга: не хватает {shortfall:g} м.</translation>
    </message>
    <message>
      <source>Trees: {count}</source>
      <translation>Деревьев: {count}</translation>
    </message>
    <message>
      <source>Trees: {trees}, but different positions: only {spots}.</source>
      <translation>Деревьев: {trees}, а разных положений всего {spots}.</translation>
    </message>
    <message>
      <source>Two outputs are both called “{path}”. Give each its own name.</source>
      <translation>Два результата названы одинаково: «{path}». Дайте каждому своё имя.</translation>
    </message>
    <message>
      <source>Two people marking a crown thinning agree at about {people:.2f}.</source>
      <translation>У двух человек при уходе за целевыми деревьями оно около {people:.2f}.</translation>
    </message>
    <message>
      <source>Two people marking a low thinning agree at about {people:.2f}.</source>
      <translation>У двух человек при низовом методе оно около {people:.2f}.</translation>
    </message>
    <message>
      <source>T{number} on {metres:.0f} m (up to {grade:.0f}% along and {side:.0f}% across)</source>
      <translation>T{number} на {metres:.0f} м (до {grade:.0f}% вдоль и {side:.0f}% поперёк)</translation>
    </message>
    <message>
      <source>Under “Trees”, first answer the questions on how the trees are read.</source>
      <translation>Сначала ответьте на вкладке «Деревья» на вопросы о том, как прочитаны данные.</translation>
    </message>
    <message>
      <source>Undergrowth</source>
      <translation>Тонкомер и подрост</translation>
    </message>
    <message>
      <source>Undergrowth below, cm</source>
      <translation>Тонкомер до, см</translation>
    </message>
    <message>
      <source>Undergrowth below, m</source>
      <translation>Тонкомер до, м</translation>
    </message>
    <message>
      <source>Undo</source>
      <translation>Отменить</translation>
    </message>
    <message>
      <source>Undo the last pin</source>
      <translation>Отменить последнее закрепление</translation>
    </message>
    <message>
      <source>Unit</source>
      <translation>Единица</translation>
    </message>
    <message>
      <source>Unit of azimuths</source>
      <translation>Единица азимутов</translation>
    </message>
    <message>
      <source>Unit of coordinates</source>
      <translation>Единица координат</translation>
    </message>
    <message>
      <source>Unit of heights</source>
      <translation>Единица высот</translation>
    </message>
    <message>
      <source>Unit of the raster's heights</source>
      <translation>Единица высот растра</translation>
    </message>
    <message>
      <source>Unmarked on trails (estimate)</source>
      <translation>Неотмеченные на волоках (оценка)</translation>
    </message>
    <message>
      <source>Unpin</source>
      <translation>Снять</translation>
    </message>
    <message>
      <source>Unseen trees (estimate)</source>
      <translation>Невидимые деревья (оценка)</translation>
    </message>
    <message>
      <source>Unseen trees besides, m³ (rough)</source>
      <translation>Кроме того, невидимые, м³ (грубо)</translation>
    </message>
    <message>
      <source>Up to, cm</source>
      <translation>До, см</translation>
    </message>
    <message>
      <source>Use the article's Δ = {share:.0f}%, δ = {spacing:g} m</source>
      <translation>Взять из статьи Δ = {share:.0f}%, δ = {spacing:g} м</translation>
    </message>
    <message>
      <source>Use the calliper if a look-alike that stays is named here</source>
      <translation>Похожее дерево, которое остаётся (если указано, проверьте мерной вилкой)</translation>
    </message>
    <message>
      <source>Use the calliper: tree {number} looks the same and stays.</source>
      <translation>Проверьте мерной вилкой: похожее дерево {number} остаётся.</translation>
    </message>
    <message>
      <source>Use the method “Even stand”</source>
      <translation>Выбрать «Равномерное размещение»</translation>
    </message>
    <message>
      <source>Value</source>
      <translation>Значение</translation>
    </message>
    <message>
      <source>Value of priced trees</source>
      <translation>Стоимость деревьев с ценой</translation>
    </message>
    <message>
      <source>Value of the trees to cut that have a price</source>
      <translation>Стоимость вырубаемых деревьев, у которых есть цена</translation>
    </message>
    <message>
      <source>Value that means cut</source>
      <translation>Значение «в рубку»</translation>
    </message>
    <message>
      <source>Values in “{field}” that are estimates from an earlier marking, and not measurements: {count}.</source>
      <translation>Значений в поле «{field}», которые не измерены, а оценены при прежнем отборе: {count}.</translation>
    </message>
    <message>
      <source>Values of the quality field, separated by semicolons. Those trees go before sound ones.</source>
      <translation>Значения поля качества через точку с запятой. Такие деревья идут в рубку раньше здоровых.</translation>
    </message>
    <message>
      <source>Values of “{field}” that are no numbers, and count as empty in the rule: {count}.</source>
      <translation>Нечисловых значений поля «{field}», которые в правиле считаются пустыми: {count}.</translation>
    </message>
    <message>
      <source>Values to cut first</source>
      <translation>Рубить в первую очередь</translation>
    </message>
    <message>
      <source>Values to cut first are given, but not their field. Choose the quality field.</source>
      <translation>Указано, что рубить в первую очередь, но не указано поле. Выберите поле качества.</translation>
    </message>
    <message>
      <source>Values were typed for stands that are not in this plan or were renamed: {names}. They are not used.</source>
      <translation>Введены значения для выделов, которых нет в этом плане или которые теперь называются иначе: {names}. Они не применяются.</translation>
    </message>
    <message>
      <source>Visited</source>
      <translation>Осмотрено</translation>
    </message>
    <message>
      <source>Volume</source>
      <translation>Объём</translation>
    </message>
    <message>
      <source>Volume field</source>
      <translation>Поле объёма</translation>
    </message>
    <message>
      <source>Volume kept, %</source>
      <translation>Остаётся запаса, %</translation>
    </message>
    <message>
      <source>Volume table</source>
      <translation>Таблица объёмов</translation>
    </message>
    <message>
      <source>Volume that stays, m³</source>
      <translation>Остающийся запас, м³</translation>
    </message>
    <message>
      <source>Volume to cut, m³</source>
      <translation>Вырубаемый запас, м³</translation>
    </message>
    <message>
      <source>Volume, m³</source>
      <translation>Запас, м³</translation>
    </message>
    <message>
      <source>Volume, m³/ha</source>
      <translation>Запас, м³/га</translation>
    </message>
    <message>
      <source>Volumes of {count} trees are estimates by the formula 0.4 · g · (h + 3), over bark. On felled pine, spruce, birch, larch and lime its sum was within {total}%, and most single trees within {one}%. Other species, such as oak, may be a third off. It is no legal volume table.</source>
      <translation>Объёмы {count} дер. — оценка по формуле 0,4 · g · (h + 3), в коре. На срубленных соснах, елях, берёзах, лиственницах и липах её сумма отклонялась не более чем на {total}%, а большинство отдельных деревьев — не более чем на {one}%. У других пород, например у дуба, ошибка может достигать трети. Это не нормативная таблица объёмов.</translation>
    </message>
    <message>
      <source>Volumes of {count} trees are estimates from the other trees' volumes. One is likely {error:.0f}% off.</source>
      <translation>Объёмы {count} дер. — оценка по объёмам остальных деревьев. Стандартная ошибка для одного дерева {error:.0f}%.</translation>
    </message>
    <message>
      <source>Volumes of {count} trees are estimates from your volume table, and as good as it is.</source>
      <translation>Объёмы {count} дер. — оценка по вашей таблице объёмов, с её точностью.</translation>
    </message>
    <message>
      <source>Volumes of {count} trees are the layer's own.</source>
      <translation>Объёмы {count} дер. взяты из самого слоя.</translation>
    </message>
    <message>
      <source>Walking order</source>
      <translation>Порядок обхода</translation>
    </message>
    <message>
      <source>Warnings to read: {count}</source>
      <translation>Прочтите предупреждения: {count}</translation>
    </message>
    <message>
      <source>What is cut and what stays</source>
      <translation>Что вырубается и что остаётся</translation>
    </message>
    <message>
      <source>What is open</source>
      <translation>Нерешённые вопросы</translation>
    </message>
    <message>
      <source>What to do</source>
      <translation>Режим</translation>
    </message>
    <message>
      <source>Where the timber goes. The trails become one network that leads there.</source>
      <translation>Куда трелюют древесину. Волоки образуют единую сеть, ведущую туда.</translation>
    </message>
    <message>
      <source>Where to put the package's folder</source>
      <translation>Куда поместить папку пакета</translation>
    </message>
    <message>
      <source>Whether the field holds the diameter, the girth or the radius.</source>
      <translation>Что записано в поле: диаметр, длина окружности или радиус.</translation>
    </message>
    <message>
      <source>Which of these are dead?</source>
      <translation>Что из этого — сухостой?</translation>
    </message>
    <message>
      <source>Which values mean cut? Tick them, and press “Check it”.</source>
      <translation>Какие значения означают рубку? Отметьте их и нажмите «Проверить».</translation>
    </message>
    <message>
      <source>Why left out</source>
      <translation>Почему пропущена</translation>
    </message>
    <message>
      <source>Why this tree?</source>
      <translation>Почему это дерево?</translation>
    </message>
    <message>
      <source>Widest spacing that still meets the target, m</source>
      <translation>Наибольшее расстояние, при котором цель достижима, м</translation>
    </message>
    <message>
      <source>Winding saves about {saved:.1f} m³. Thick trees on trails: {now} in place of {before}.</source>
      <translation>Изгибы сберегают около {saved:.1f} м³. Толстых деревьев на волоках: {now} вместо {before}.</translation>
    </message>
    <message>
      <source>Winding saves no timber. Thick trees on trails: {now} in place of {before}.</source>
      <translation>Изгибы волоков не сберегают запаса. Толстых деревьев на волоках: {now} вместо {before}.</translation>
    </message>
    <message>
      <source>Winding saves {saved:.2f} m² of basal area. Thick trees on trails: {now} in place of {before}.</source>
      <translation>Изгибы сберегают {saved:.2f} м² площади сечений. Толстых деревьев на волоках: {now} вместо {before}.</translation>
    </message>
    <message>
      <source>With 0 it runs all its generations.</source>
      <translation>При 0 выполняются все поколения.</translation>
    </message>
    <message>
      <source>With a least spacing, part of the cut goes to close pairs that harm no crop tree.</source>
      <translation>При заданном расстоянии часть выборки уходит на близкие пары, которые не мешают целевым деревьям.</translation>
    </message>
    <message>
      <source>With no CRS, “{name}” passes metres off as degrees. Set the layer's CRS, or use .gpkg.</source>
      <translation>Без системы координат в «{name}» метры будут выданы за градусы. Задайте систему координат слоя или выберите .gpkg.</translation>
    </message>
    <message>
      <source>With no terrain, slope is not checked.</source>
      <translation>Без рельефа уклон не проверяется.</translation>
    </message>
    <message>
      <source>Work order</source>
      <translation>Наряд</translation>
    </message>
    <message>
      <source>Work order for thinning</source>
      <translation>Наряд на рубку ухода</translation>
    </message>
    <message>
      <source>Working…</source>
      <translation>Идёт расчёт…</translation>
    </message>
    <message>
      <source>Written: {path}.</source>
      <translation>Записано: {path}.</translation>
    </message>
    <message>
      <source>X and Y are both “{name}”. Choose two columns.</source>
      <translation>И для X, и для Y выбран столбец «{name}». Выберите два разных.</translation>
    </message>
    <message>
      <source>X column</source>
      <translation>Столбец X</translation>
    </message>
    <message>
      <source>X is the northing (swap X and Y)</source>
      <translation>X — на север (поменять X и Y)</translation>
    </message>
    <message>
      <source>Y column</source>
      <translation>Столбец Y</translation>
    </message>
    <message>
      <source>Years ahead</source>
      <translation>Срок, лет</translation>
    </message>
    <message>
      <source>Years of past growth</source>
      <translation>Период измеренного прироста, лет</translation>
    </message>
    <message>
      <source>Yes, it is read correctly</source>
      <translation>Да, прочитано верно</translation>
    </message>
    <message>
      <source>You</source>
      <translation>Вы</translation>
    </message>
    <message>
      <source>You have overruled the forest on tree {number} ({said}). Undo takes that back.</source>
      <translation>Вы изменили решение из леса по дереву {number} ({said}). Это можно отменить.</translation>
    </message>
    <message>
      <source>Young and old parts</source>
      <translation>Молодая и старшая части</translation>
    </message>
    <message>
      <source>Young part</source>
      <translation>Молодая часть</translation>
    </message>
    <message>
      <source>Your choice</source>
      <translation>Ваш выбор</translation>
    </message>
    <message>
      <source>Your corrections are remembered.</source>
      <translation>Ваши исправления запомнены.</translation>
    </message>
    <message>
      <source>Your crop trees</source>
      <translation>Ваши целевые деревья</translation>
    </message>
    <message>
      <source>Your own decision on the tree chosen in the list. It overrules the crews.</source>
      <translation>Ваше решение по дереву, выбранному в списке. Оно главнее решений бригад.</translation>
    </message>
    <message>
      <source>Your own rule for living trees</source>
      <translation>Своё правило для живых деревьев</translation>
    </message>
    <message>
      <source>Your table of species, age and least basal area in m²/ha. It sets the target, which is then a floor.</source>
      <translation>Ваша таблица: порода, возраст и наименьшая абсолютная полнота в м²/га. Она задаёт цель, ниже которой полнота не опускается.</translation>
    </message>
    <message>
      <source>Your table of species, diameter, optionally height, and m³. It replaces the built-in formula.</source>
      <translation>Ваша таблица: порода, диаметр, при желании высота, и м³. Она заменяет встроенную формулу.</translation>
    </message>
    <message>
      <source>Your table of species, least diameter, optionally quality, and price per m³.</source>
      <translation>Ваша таблица: порода, наименьший диаметр, при желании качество, и цена за м³.</translation>
    </message>
    <message>
      <source>Your table of trees with a diameter and a height. For tree tops, diameter, X and Y will do.</source>
      <translation>Ваша таблица деревьев с диаметром и высотой. Для вершин достаточно диаметра, X и Y.</translation>
    </message>
    <message>
      <source>Your word list “{path}” cannot be read: {cause}. Mend it.</source>
      <translation>Не удалось прочитать ваш словарь «{path}»: {cause}. Исправьте его.</translation>
    </message>
    <message>
      <source>after the plugin's marking</source>
      <translation>после отбора модуля</translation>
    </message>
    <message>
      <source>all species</source>
      <translation>все породы</translation>
    </message>
    <message>
      <source>always-cut rule</source>
      <translation>правило «всегда рубить»</translation>
    </message>
    <message>
      <source>always-keep rule</source>
      <translation>правило «всегда оставлять»</translation>
    </message>
    <message>
      <source>an empty cell belongs to the plot above it</source>
      <translation>пустая ячейка относится к пробе выше</translation>
    </message>
    <message>
      <source>another row describes this tree</source>
      <translation>это дерево описано другой строкой</translation>
    </message>
    <message>
      <source>any, as one tree alone meets the target</source>
      <translation>любое: для цели хватает одного дерева</translation>
    </message>
    <message>
      <source>as in the checked marking</source>
      <translation>как в проверяемом отборе</translation>
    </message>
    <message>
      <source>basal area</source>
      <translation>площади сечений</translation>
    </message>
    <message>
      <source>birch</source>
      <translation>берёза</translation>
    </message>
    <message>
      <source>change the target, δ or the rules.</source>
      <translation>измените цель, δ или правила.</translation>
    </message>
    <message>
      <source>choose a way out.</source>
      <translation>выберите выход.</translation>
    </message>
    <message>
      <source>chosen to grow on</source>
      <translation>оставлено на доращивание</translation>
    </message>
    <message>
      <source>chosen, of better quality</source>
      <translation>оставлено, лучшего качества</translation>
    </message>
    <message>
      <source>cm</source>
      <translation>см</translation>
    </message>
    <message>
      <source>coordinates</source>
      <translation>координаты</translation>
    </message>
    <message>
      <source>coordinates in {unit}</source>
      <translation>единица координат — {unit}</translation>
    </message>
    <message>
      <source>crop tree</source>
      <translation>целевое дерево</translation>
    </message>
    <message>
      <source>custom CRS</source>
      <translation>пользовательская СК</translation>
    </message>
    <message>
      <source>cut {cut:.1f}% of the volume</source>
      <translation>вырубить {cut:.1f}% запаса</translation>
    </message>
    <message>
      <source>cut {cut:.3g}% of the basal area</source>
      <translation>вырубить {cut:.3g}% площади сечений</translation>
    </message>
    <message>
      <source>cut {cut:.3g}% of the volume</source>
      <translation>вырубить {cut:.3g}% запаса</translation>
    </message>
    <message>
      <source>cut {share:.0f}% of the basal area</source>
      <translation>вырубить {share:.0f}% суммы площадей сечений</translation>
    </message>
    <message>
      <source>dead</source>
      <translation>сухостой</translation>
    </message>
    <message>
      <source>dead trees</source>
      <translation>сухостой</translation>
    </message>
    <message>
      <source>decided in the forest</source>
      <translation>решено в лесу</translation>
    </message>
    <message>
      <source>decision lost in synchronising</source>
      <translation>решение потеряно при синхронизации</translation>
    </message>
    <message>
      <source>degrees</source>
      <translation>градусы</translation>
    </message>
    <message>
      <source>degrees (360)</source>
      <translation>градусы (360)</translation>
    </message>
    <message>
      <source>detect</source>
      <translation>определить</translation>
    </message>
    <message>
      <source>diameter</source>
      <translation>диаметр</translation>
    </message>
    <message>
      <source>diameter and height; for tree tops, diameter, X and Y will do</source>
      <translation>диаметр и высота; для вершин достаточно диаметра, X и Y</translation>
    </message>
    <message>
      <source>diameter is not a number</source>
      <translation>диаметр — не число</translation>
    </message>
    <message>
      <source>diameter is zero or negative</source>
      <translation>диаметр нулевой или отрицательный</translation>
    </message>
    <message>
      <source>diameters</source>
      <translation>диаметры</translation>
    </message>
    <message>
      <source>diameters in {unit}</source>
      <translation>записаны диаметры, единица — {unit}</translation>
    </message>
    <message>
      <source>dm</source>
      <translation>дм</translation>
    </message>
    <message>
      <source>each line must be a [section] or “note = words”</source>
      <translation>каждая строка должна быть [разделом] или иметь вид «пометка = слова»</translation>
    </message>
    <message>
      <source>easting</source>
      <translation>на восток</translation>
    </message>
    <message>
      <source>empty</source>
      <translation>пусто</translation>
    </message>
    <message>
      <source>far apart</source>
      <translation>далеко друг от друга</translation>
    </message>
    <message>
      <source>favour</source>
      <translation>предпочитать</translation>
    </message>
    <message>
      <source>favoured species</source>
      <translation>предпочитаемая порода</translation>
    </message>
    <message>
      <source>feet</source>
      <translation>футы</translation>
    </message>
    <message>
      <source>frees a crop tree</source>
      <translation>мешает росту целевого дерева</translation>
    </message>
    <message>
      <source>from magnetic north</source>
      <translation>от магнитного севера</translation>
    </message>
    <message>
      <source>from the grid's north</source>
      <translation>от севера сетки</translation>
    </message>
    <message>
      <source>from the grid's north, less the declination</source>
      <translation>от севера сетки, за вычетом склонения</translation>
    </message>
    <message>
      <source>from true north</source>
      <translation>от истинного севера</translation>
    </message>
    <message>
      <source>girth</source>
      <translation>окружность</translation>
    </message>
    <message>
      <source>girths in {unit}</source>
      <translation>записаны окружности, единица — {unit}</translation>
    </message>
    <message>
      <source>gon</source>
      <translation>грады</translation>
    </message>
    <message>
      <source>gon (400)</source>
      <translation>грады (400)</translation>
    </message>
    <message>
      <source>heights</source>
      <translation>высоты</translation>
    </message>
    <message>
      <source>impossible diameter</source>
      <translation>невозможный диаметр</translation>
    </message>
    <message>
      <source>in a keep-zone</source>
      <translation>на участке без рубки</translation>
    </message>
    <message>
      <source>inch</source>
      <translation>дюймы</translation>
    </message>
    <message>
      <source>it is a folder</source>
      <translation>это папка</translation>
    </message>
    <message>
      <source>it is locked or damaged</source>
      <translation>он заблокирован или повреждён</translation>
    </message>
    <message>
      <source>it is not UTF-8 text</source>
      <translation>это не текст в UTF-8</translation>
    </message>
    <message>
      <source>it is open</source>
      <translation>файл открыт</translation>
    </message>
    <message>
      <source>it is read-only</source>
      <translation>файл только для чтения</translation>
    </message>
    <message>
      <source>it now applies to other trees (trees: {count})</source>
      <translation>теперь относится к другим деревьям (деревьев: {count})</translation>
    </message>
    <message>
      <source>its figures have changed</source>
      <translation>изменились значения</translation>
    </message>
    <message>
      <source>its stand could not be planned</source>
      <translation>выдел не удалось рассчитать</translation>
    </message>
    <message>
      <source>keep δ = {wanted} m and {way}</source>
      <translation>сохранить δ = {wanted} м и {way}</translation>
    </message>
    <message>
      <source>latitude</source>
      <translation>широта</translation>
    </message>
    <message>
      <source>leave {amount}</source>
      <translation>оставить {amount}</translation>
    </message>
    <message>
      <source>left to the plan</source>
      <translation>на усмотрение плана</translation>
    </message>
    <message>
      <source>living</source>
      <translation>живые</translation>
    </message>
    <message>
      <source>living trees outside the stands: {count}</source>
      <translation>живых деревьев вне выделов — {count}</translation>
    </message>
    <message>
      <source>longitude</source>
      <translation>долгота</translation>
    </message>
    <message>
      <source>lower the spacing δ to {spacing:.2f} m</source>
      <translation>уменьшить расстояние δ до {spacing:.2f} м</translation>
    </message>
    <message>
      <source>lower Δ to {share:.1f}%</source>
      <translation>уменьшить Δ до {share:.1f}%</translation>
    </message>
    <message>
      <source>m</source>
      <translation>м</translation>
    </message>
    <message>
      <source>mean diameter {mean} cm</source>
      <translation>средний диаметр {mean} см</translation>
    </message>
    <message>
      <source>mm</source>
      <translation>мм</translation>
    </message>
    <message>
      <source>neutral</source>
      <translation>как обычно</translation>
    </message>
    <message>
      <source>never cut</source>
      <translation>не рубить</translation>
    </message>
    <message>
      <source>no diameter</source>
      <translation>нет диаметра</translation>
    </message>
    <message>
      <source>no position</source>
      <translation>нет координат</translation>
    </message>
    <message>
      <source>no. {number}</source>
      <translation>№ {number}</translation>
    </message>
    <message>
      <source>none is dead</source>
      <translation>сухостоя нет</translation>
    </message>
    <message>
      <source>northing</source>
      <translation>на север</translation>
    </message>
    <message>
      <source>not found in the forest</source>
      <translation>не найдено в лесу</translation>
    </message>
    <message>
      <source>not given</source>
      <translation>не указана</translation>
    </message>
    <message>
      <source>not read yet</source>
      <translation>ещё не прочитан</translation>
    </message>
    <message>
      <source>not standing</source>
      <translation>пни, валёж и утраченные</translation>
    </message>
    <message>
      <source>not used</source>
      <translation>не используется</translation>
    </message>
    <message>
      <source>on a skid trail</source>
      <translation>на волоке</translation>
    </message>
    <message>
      <source>only a sample of the trees is listed</source>
      <translation>в списке только часть деревьев</translation>
    </message>
    <message>
      <source>or</source>
      <translation>или</translation>
    </message>
    <message>
      <source>out of reach of the trails</source>
      <translation>вне досягаемости с волоков</translation>
    </message>
    <message>
      <source>outside every stand</source>
      <translation>вне всех выделов</translation>
    </message>
    <message>
      <source>pine</source>
      <translation>сосна</translation>
    </message>
    <message>
      <source>pinned by hand</source>
      <translation>закреплено вручную</translation>
    </message>
    <message>
      <source>plots</source>
      <translation>пробные площади</translation>
    </message>
    <message>
      <source>position far from all the rest</source>
      <translation>координаты далеко от остальных</translation>
    </message>
    <message>
      <source>positions</source>
      <translation>координаты</translation>
    </message>
    <message>
      <source>radius</source>
      <translation>радиус</translation>
    </message>
    <message>
      <source>remove first</source>
      <translation>рубить первой</translation>
    </message>
    <message>
      <source>rows have been added, removed, moved or reordered (rows: {then} then, {now} now; trees moved: {moved})</source>
      <translation>строки добавлены, удалены, сдвинуты или переставлены (строк было {then}, стало {now}; сдвинуто деревьев: {moved})</translation>
    </message>
    <message>
      <source>separate plots, by “{field}”</source>
      <translation>отдельные пробные площади по полю «{field}»</translation>
    </message>
    <message>
      <source>several plots or censuses lie over each other</source>
      <translation>несколько пробных площадей или перечётов наложены друг на друга</translation>
    </message>
    <message>
      <source>several points in one row</source>
      <translation>несколько точек в одной строке</translation>
    </message>
    <message>
      <source>several spaces</source>
      <translation>несколько пробелов</translation>
    </message>
    <message>
      <source>space</source>
      <translation>пробел</translation>
    </message>
    <message>
      <source>spare stems under {size:g} cm</source>
      <translation>не рубить тонкомер до {size:g} см</translation>
    </message>
    <message>
      <source>species</source>
      <translation>породы</translation>
    </message>
    <message>
      <source>species never cut</source>
      <translation>порода не рубится</translation>
    </message>
    <message>
      <source>species removed first</source>
      <translation>порода вырубается первой</translation>
    </message>
    <message>
      <source>species, diameter and volume, and optionally height</source>
      <translation>порода, диаметр и объём, при желании высота</translation>
    </message>
    <message>
      <source>species, least diameter and price, and optionally quality</source>
      <translation>порода, наименьший диаметр и цена, при желании качество</translation>
    </message>
    <message>
      <source>spruce</source>
      <translation>ель</translation>
    </message>
    <message>
      <source>stand already at its target</source>
      <translation>полнота уже не выше целевой</translation>
    </message>
    <message>
      <source>start</source>
      <translation>начало</translation>
    </message>
    <message>
      <source>stays</source>
      <translation>остаётся</translation>
    </message>
    <message>
      <source>tab</source>
      <translation>табуляция</translation>
    </message>
    <message>
      <source>the CRS has changed</source>
      <translation>изменилась система координат</translation>
    </message>
    <message>
      <source>the azimuth</source>
      <translation>азимут</translation>
    </message>
    <message>
      <source>the crop trees</source>
      <translation>целевые деревья</translation>
    </message>
    <message>
      <source>the distance</source>
      <translation>расстояние</translation>
    </message>
    <message>
      <source>the estimated heights have changed (trees: {count})</source>
      <translation>изменились расчётные высоты (деревьев: {count})</translation>
    </message>
    <message>
      <source>the field “{field}” is gone</source>
      <translation>нет поля «{field}»</translation>
    </message>
    <message>
      <source>the heights have changed</source>
      <translation>изменились высоты</translation>
    </message>
    <message>
      <source>the landing has moved</source>
      <translation>погрузочный пункт перемещён</translation>
    </message>
    <message>
      <source>the language of QGIS</source>
      <translation>как в QGIS</translation>
    </message>
    <message>
      <source>the lines have changed</source>
      <translation>изменились линии</translation>
    </message>
    <message>
      <source>the names, outlines or targets of these stands have changed: {names}</source>
      <translation>изменились номера, границы или цели выделов: {names}</translation>
    </message>
    <message>
      <source>the outlines have changed</source>
      <translation>изменились границы</translation>
    </message>
    <message>
      <source>the prices have changed (trees: {count})</source>
      <translation>изменились цены (деревьев: {count})</translation>
    </message>
    <message>
      <source>the rest</source>
      <translation>остальные</translation>
    </message>
    <message>
      <source>the rows that are left out</source>
      <translation>пропущенные строки</translation>
    </message>
    <message>
      <source>the targets have changed</source>
      <translation>изменились цели</translation>
    </message>
    <message>
      <source>the thickest trees that stay</source>
      <translation>самые толстые из оставляемых деревьев</translation>
    </message>
    <message>
      <source>the volumes have changed (trees: {count})</source>
      <translation>изменились объёмы (деревьев: {count})</translation>
    </message>
    <message>
      <source>there is no field “{field}”; a text needs 'single quotes'</source>
      <translation>нет поля «{field}»; текст пишется в 'одинарных кавычках'</translation>
    </message>
    <message>
      <source>there is no section [{name}]</source>
      <translation>раздела [{name}] не существует</translation>
    </message>
    <message>
      <source>thinned to reach the target</source>
      <translation>в рубку до целевой полноты</translation>
    </message>
    <message>
      <source>thinned, of poorer quality</source>
      <translation>в рубку, худшего качества</translation>
    </message>
    <message>
      <source>tick the values</source>
      <translation>отметьте значения</translation>
    </message>
    <message>
      <source>to cut</source>
      <translation>в рубку</translation>
    </message>
    <message>
      <source>today the trees are read differently, as to {what}</source>
      <translation>сейчас деревья читаются иначе (различаются: {what})</translation>
    </message>
    <message>
      <source>too close to a kept tree</source>
      <translation>слишком близко к оставленному дереву</translation>
    </message>
    <message>
      <source>tree numbers</source>
      <translation>номера деревьев</translation>
    </message>
    <message>
      <source>undergrowth or lower storey</source>
      <translation>тонкомер или нижний ярус</translation>
    </message>
    <message>
      <source>unit as chosen</source>
      <translation>единица задана</translation>
    </message>
    <message>
      <source>unit from the feet in the survey</source>
      <translation>единица по футам в таблице</translation>
    </message>
    <message>
      <source>unit from the field's name</source>
      <translation>единица взята из названия поля</translation>
    </message>
    <message>
      <source>unit from the values</source>
      <translation>единица по значениям</translation>
    </message>
    <message>
      <source>unknown value “{value}”</source>
      <translation>неизвестное значение «{value}»</translation>
    </message>
    <message>
      <source>volume</source>
      <translation>запасу</translation>
    </message>
    <message>
      <source>volumes</source>
      <translation>объёмы</translation>
    </message>
    <message>
      <source>way to the landing</source>
      <translation>путь к погрузочному пункту</translation>
    </message>
    <message>
      <source>with no thinning</source>
      <translation>без рубки</translation>
    </message>
    <message>
      <source>worked out from the earlier census in “{field}”</source>
      <translation>вычислен по предыдущему перечёту (поле «{field}»)</translation>
    </message>
    <message>
      <source>worked out from “{field}”</source>
      <translation>вычислен по полю «{field}»</translation>
    </message>
    <message>
      <source>yes</source>
      <translation>да</translation>
    </message>
    <message>
      <source>your own figure</source>
      <translation>задан вами</translation>
    </message>
    <message>
      <source>{amount} m²/ha</source>
      <translation>{amount} м²/га</translation>
    </message>
    <message>
      <source>{amount} outside the keep-zones</source>
      <translation>{amount} вне участков без рубки</translation>
    </message>
    <message>
      <source>{amount} stems/ha</source>
      <translation>{amount} шт./га</translation>
    </message>
    <message>
      <source>{amount} within reach</source>
      <translation>{amount} в пределах досягаемости</translation>
    </message>
    <message>
      <source>{area} ha</source>
      <translation>{area} га</translation>
    </message>
    <message>
      <source>{before:.1f} → {after:.1f} m²/ha</source>
      <translation>{before:.1f} → {after:.1f} м²/га</translation>
    </message>
    <message>
      <source>{count} dead</source>
      <translation>сухостой — {count}</translation>
    </message>
    <message>
      <source>{count} left out</source>
      <translation>пропущено — {count}</translation>
    </message>
    <message>
      <source>{count} living</source>
      <translation>живых — {count}</translation>
    </message>
    <message>
      <source>{count} of {total} trees are skipped.</source>
      <translation>Пропущено деревьев: {count} из {total}.</translation>
    </message>
    <message>
      <source>{count} plots</source>
      <translation>Пробных площадей — {count}</translation>
    </message>
    <message>
      <source>{count} rows</source>
      <translation>Строк — {count}</translation>
    </message>
    <message>
      <source>{count} stands</source>
      <translation>Выделов — {count}</translation>
    </message>
    <message>
      <source>{cubes} m³ ({share:.1f}% of the volume)</source>
      <translation>{cubes} м³ ({share:.1f}% запаса)</translation>
    </message>
    <message>
      <source>{layer} (earlier)</source>
      <translation>{layer} (прежние)</translation>
    </message>
    <message>
      <source>{low:.3g}–{high:.3g}%</source>
      <translation>{low:.3g}–{high:.3g}%</translation>
    </message>
    <message>
      <source>{low:.4f} is reached; more than {high:.4f} is impossible</source>
      <translation>{low:.4f} достигнуто; больше {high:.4f} невозможно</translation>
    </message>
    <message>
      <source>{mark}, as planned</source>
      <translation>{mark}, по плану</translation>
    </message>
    <message>
      <source>{name} ({area:.0f} m²/ha)</source>
      <translation>{name} ({area:.0f} м²/га)</translation>
    </message>
    <message>
      <source>{name} is {value}. Give True or False.</source>
      <translation>{name}: задано {value}. Укажите True или False.</translation>
    </message>
    <message>
      <source>{name} is {value}. Give a number from {low} to {high}.</source>
      <translation>Значение «{name}» равно {value}. Укажите число от {low} до {high}.</translation>
    </message>
    <message>
      <source>{name} is {value}. Give a number, with a point as its decimal sign.</source>
      <translation>{name}: задано {value}. Укажите число, с точкой вместо запятой.</translation>
    </message>
    <message>
      <source>{name} is {value}. Give a text.</source>
      <translation>{name}: задано {value}. Укажите текст.</translation>
    </message>
    <message>
      <source>{name} is {value}. Give it as x,y.</source>
      <translation>{name}: задано {value}. Укажите в виде x,y.</translation>
    </message>
    <message>
      <source>{name} is {value}. Give one of: {names}.</source>
      <translation>{name}: задано {value}. Укажите одно из: {names}.</translation>
    </message>
    <message>
      <source>{name} {kept} of {all}</source>
      <translation>{name} — {kept} из {all}</translation>
    </message>
    <message>
      <source>{name}: measured {count}, likely error {error:.1f} m</source>
      <translation>{name}: измерено {count}, стандартная ошибка {error:.1f} м</translation>
    </message>
    <message>
      <source>{off:.2g} percentage points</source>
      <translation>{off:.2g} процентного пункта</translation>
    </message>
    <message>
      <source>{part} of {base} = {share:.1f}%</source>
      <translation>{part} из {base} = {share:.1f}%</translation>
    </message>
    <message>
      <source>{section} (in use)</source>
      <translation>{section} (задано)</translation>
    </message>
    <message>
      <source>{share:.0f}% of the cut frees no crop tree: the target, δ or a species wish asks for it. For a pure release, cut less and set δ to 0.</source>
      <translation>{share:.0f}% выборки не помогает целевым деревьям: этого требуют цель, δ или пожелания по породам. Чтобы рубить только конкурентов, уменьшите выборку и задайте δ = 0.</translation>
    </message>
    <message>
      <source>{share:.0f}% of those trees are much lower or taller than any measured one ({low:.0f}–{high:.0f} m), so the error may be larger. Measure some of them.</source>
      <translation>{share:.0f}% этих деревьев намного ниже или выше всех измеренных ({low:.0f}–{high:.0f} м), поэтому ошибка может быть больше. Измерьте несколько таких.</translation>
    </message>
    <message>
      <source>{share:.1f}%</source>
      <translation>{share:.1f}%</translation>
    </message>
    <message>
      <source>{share:.1f}% of the basal area</source>
      <translation>{share:.1f}% площади сечений</translation>
    </message>
    <message>
      <source>{share:.1f}% of the volume</source>
      <translation>{share:.1f}% запаса</translation>
    </message>
    <message>
      <source>{species} is favoured, yet loses {own:.0f}% of its basal area, and the other species {others:.0f}%.</source>
      <translation>Предпочитаемая порода ({species}) теряет {own:.0f}% суммы площадей сечений, а остальные породы — {others:.0f}%.</translation>
    </message>
    <message>
      <source>{stems} stems/ha, {basal_area} m²/ha</source>
      <translation>{stems} шт./га, {basal_area} м²/га</translation>
    </message>
    <message>
      <source>{targets}, whichever cuts less</source>
      <translation>{targets} — по тому условию, при котором рубка слабее</translation>
    </message>
    <message>
      <source>{target}, and leave the trees at least {spacing} m apart</source>
      <translation>{target}, оставляя деревья не ближе {spacing} м друг к другу</translation>
    </message>
    <message>
      <source>{target}, with no heavier cut</source>
      <translation>{target}, не превышая этой выборки</translation>
    </message>
    <message>
      <source>{trees} trees, diameter from {field} (read as {unit}; {origin}), mean {mean:.0f} cm, {skipped} skipped.</source>
      <translation>Деревьев: {trees}, диаметр из поля {field} ({unit}; {origin}), средний {mean:.0f} см, пропущено: {skipped}.</translation>
    </message>
    <message>
      <source>{trees} trees, diameters estimated from heights, mean {mean:.0f} cm, {skipped} skipped.</source>
      <translation>Деревьев: {trees}, диаметры оценены по высотам, средний {mean:.0f} см, пропущено: {skipped}.</translation>
    </message>
    <message>
      <source>{value} (auto)</source>
      <translation>{value} (авто)</translation>
    </message>
    <message>
      <source>{value}, proven</source>
      <translation>{value}, доказано</translation>
    </message>
    <message>
      <source>{volume:.3f} m³</source>
      <translation>{volume:.3f} м³</translation>
    </message>
    <message>
      <source>{width} cm</source>
      <translation>{width} см</translation>
    </message>
    <message>
      <source>δ = {spacing:g} m</source>
      <translation>δ = {spacing:g} м</translation>
    </message>
    <message>
      <source>δ holds.</source>
      <translation>δ соблюдено.</translation>
    </message>
    <message>
      <source>δ, m</source>
      <translation>δ, м</translation>
    </message>
    <message>
      <source>“Calliper” names a tree close by that looks the same and stays. Measure before you mark.</source>
      <translation>После слова «Вилка» указан номер похожего дерева рядом, которое остаётся. Прежде чем ставить метку, измерьте диаметр мерной вилкой.</translation>
    </message>
    <message>
      <source>“Even stand” thins throughout; “Crop trees” frees the best trees from their rivals. The other two reproduce the article by Rego et al. (2026).</source>
      <translation>«Равномерное размещение» изреживает всю площадь; «Целевые деревья» убирает конкурентов лучших деревьев. Два других способа воспроизводят статью Рего и др. (2026).</translation>
    </message>
    <message>
      <source>“{field}”</source>
      <translation>«{field}»</translation>
    </message>
    <message>
      <source>“{field}” also decides which trees are living. Make sure that no tree to cut counts as dead.</source>
      <translation>По полю «{field}» определяется и то, какие деревья живые. Проверьте, не сочтены ли деревья в рубку сухостоем.</translation>
    </message>
    <message>
      <source>“{field}” changes from tree to tree, which a plot does not. Trees with different values are not kept apart. Check the plot field.</source>
      <translation>Поле «{field}» меняется от дерева к дереву и не похоже на номер пробной площади. Расстояние между деревьями с разными значениями не соблюдается. Проверьте поле пробной площади.</translation>
    </message>
    <message>
      <source>“{field}” does not look like censuses: the same trees, a season or more apart, and no thinner than before. Rows that it leaves out: {count}.</source>
      <translation>Поле «{field}» не похоже на повторные перечёты: те же деревья, спустя сезон или больше и не тоньше прежнего. Исключено строк: {count}.</translation>
    </message>
    <message>
      <source>“{field}” does not rise with the diameter as a stem's volume does; it may be the whole stand's.</source>
      <translation>Значения поля «{field}» не растут с диаметром, как объём ствола; возможно, это запас всего древостоя.</translation>
    </message>
    <message>
      <source>“{field}” has changed (rows: {count})</source>
      <translation>изменилось поле «{field}» (строк: {count})</translation>
    </message>
    <message>
      <source>“{field}” has no value “{value}”. Choose among: {values}.</source>
      <translation>В «{field}» нет значения «{value}». Выберите из: {values}.</translation>
    </message>
    <message>
      <source>“{field}” has {count} different values, so it is no marking. Choose another field.</source>
      <translation>В поле «{field}» разных значений: {count}, так что это не отбор. Выберите другое поле.</translation>
    </message>
    <message>
      <source>“{field}” holds classes; each is read as its middle.</source>
      <translation>В поле «{field}» записаны ступени толщины; для каждой взята её середина.</translation>
    </message>
    <message>
      <source>“{field}” holds no azimuths in degrees or gon. Choose the column.</source>
      <translation>В «{field}» нет азимутов в градусах или градах. Выберите столбец.</translation>
    </message>
    <message>
      <source>“{field}” is a running number, and no diameter. Choose the diameter field.</source>
      <translation>В поле «{field}» порядковый номер, а не диаметр. Выберите поле диаметра.</translation>
    </message>
    <message>
      <source>“{field}” is chosen as the diameter, but seems to hold {content}. Check the diameter field.</source>
      <translation>Как диаметр выбрано поле «{field}», но в нём, похоже, {content}. Проверьте поле диаметра.</translation>
    </message>
    <message>
      <source>“{field}” is filled in only {count} rows, and is not used: the trees stand around the plot's centre.</source>
      <translation>Поле «{field}» заполнено не везде (строк: {count}) и не используется: деревья размещены вокруг центра пробной площади.</translation>
    </message>
    <message>
      <source>“{field}” is no price per m³. Convert it, and rename the column.</source>
      <translation>«{field}» — не цена за м³. Пересчитайте её и переименуйте столбец.</translation>
    </message>
    <message>
      <source>“{field}” is not taken for the trees' heights: its values do not go with their diameters.</source>
      <translation>Поле «{field}» не принято за высоту деревьев: его значения не согласуются с диаметрами.</translation>
    </message>
    <message>
      <source>“{field}” is read as a coordinate, but only counts the rows. Check that each name stands over its column.</source>
      <translation>Поле «{field}» прочитано как координата, но в нём лишь номера строк. Проверьте, что каждое название стоит над своим столбцом.</translation>
    </message>
    <message>
      <source>“{field}” is read as a girth, by its first letter alone. Say whether it is one.</source>
      <translation>«{field}» прочитано как окружность только по первой букве. Укажите, так ли это.</translation>
    </message>
    <message>
      <source>“{field}” is read as the trees' heights, but does not rise with their diameters. Check the height field.</source>
      <translation>Поле «{field}» прочитано как высота деревьев, но его значения не растут с диаметром. Проверьте поле высоты.</translation>
    </message>
    <message>
      <source>“{field}” is taken for the stems' volumes by its values, which fit their diameters and heights.</source>
      <translation>Поле «{field}» принято за объём ствола по значениям: они согласуются с диаметрами и высотами.</translation>
    </message>
    <message>
      <source>“{field}” is taken for the trees' heights by its values, which rise with the diameter as heights do.</source>
      <translation>Поле «{field}» принято за высоту деревьев по значениям: они растут с диаметром, как высоты.</translation>
    </message>
    <message>
      <source>“{field}” may hold the stem's size, but its name does not say so. Choose the field.</source>
      <translation>Возможно, в «{field}» записана толщина ствола, но из имени это не следует. Выберите поле.</translation>
    </message>
    <message>
      <source>“{field}” tells several censuses apart. The latest is planned ({latest}); earlier rows: {count}.</source>
      <translation>Поле «{field}» различает несколько перечётов. Отбор идёт по последнему ({latest}); более ранних строк: {count}.</translation>
    </message>
    <message>
      <source>“{layer}” cannot be brought into the CRS of the trees. Check the CRS of both layers.</source>
      <translation>Слой «{layer}» не удаётся перевести в систему координат деревьев. Проверьте системы координат обоих слоёв.</translation>
    </message>
    <message>
      <source>“{layer}” has no landing or road within {metres} m of the trees. Place one nearer, or check its CRS.</source>
      <translation>В слое «{layer}» нет погрузочного пункта или дороги ближе {metres} м к деревьям. Поставьте его ближе или проверьте систему координат.</translation>
    </message>
    <message>
      <source>“{layer}” has no points, and its X and Y columns are not clear. Use “Open table or raster…”, or the algorithm “Import a survey table”.</source>
      <translation>В слое «{layer}» нет точек, а столбцы X и Y не распознаны. Воспользуйтесь кнопкой «Таблица или растр…» или алгоритмом «Импорт таблицы перечёта».</translation>
    </message>
    <message>
      <source>“{layer}” has no trees to read. Check its filter and the selection.</source>
      <translation>В слое «{layer}» нет деревьев для чтения. Проверьте фильтр и выделение.</translation>
    </message>
    <message>
      <source>“{layer}” holds lines or polygons that are no crowns. Choose a layer with one point for each tree.</source>
      <translation>В слое «{layer}» линии или полигоны, не похожие на кроны. Выберите слой с одной точкой на каждое дерево.</translation>
    </message>
    <message>
      <source>“{layer}” holds no polygons. Choose the layer of stand outlines.</source>
      <translation>В слое «{layer}» нет полигонов. Выберите слой с контурами выделов.</translation>
    </message>
    <message>
      <source>“{name}” cannot be found: put it back, or choose it again.</source>
      <translation>Не найден файл «{name}»: верните его на место или выберите заново.</translation>
    </message>
    <message>
      <source>“{name}” cannot be found: repair the layer's source.</source>
      <translation>Не найден «{name}»: исправьте источник слоя.</translation>
    </message>
    <message>
      <source>“{name}” cannot hold these fields. End the name with .gpkg.</source>
      <translation>Формат «{name}» не вмещает эти поля. Укажите расширение .gpkg.</translation>
    </message>
    <message>
      <source>“{name}” cannot take a named layer. End the name with .gpkg.</source>
      <translation>В «{name}» нельзя записать слой с отдельным именем. Укажите расширение .gpkg.</translation>
    </message>
    <message>
      <source>“{name}” could not be opened as a raster. Choose a raster file, such as a GeoTIFF.</source>
      <translation>Не удалось открыть «{name}» как растр. Выберите растровый файл, например GeoTIFF.</translation>
    </message>
    <message>
      <source>“{name}” does not lie under the trees. Check that it shows the same place, and check its CRS.</source>
      <translation>«{name}» лежит не под деревьями. Проверьте, что растр показывает то же место, и проверьте его систему координат.</translation>
    </message>
    <message>
      <source>“{name}” has no edits. If a crew has worked in it, bring back the copy from the phone, with any file that ends in -wal.</source>
      <translation>В «{name}» нет правок. Если бригада в нём работала, возьмите копию с телефона вместе с файлом, имя которого оканчивается на -wal, если он есть.</translation>
    </message>
    <message>
      <source>“{name}” has no known format. End the name with .gpkg or .shp.</source>
      <translation>Формат файла «{name}» неизвестен. Закончите имя на .gpkg или .shp.</translation>
    </message>
    <message>
      <source>“{name}” has unknown decisions on these trees, which stay until you settle them: {trees}.</source>
      <translation>В пакете «{name}» неизвестные решения по этим деревьям; они остаются, пока вы не решите: {trees}.</translation>
    </message>
    <message>
      <source>“{name}” has {columns} × {rows} cells. The limit is {billions} billion cells, which is {hectares} ha at 10 cm, and {side} along a side. Clip it to the stand, or export it with cells of 0.5 m.</source>
      <translation>В растре «{name}» {columns} × {rows} ячеек. Предел — {billions} млрд ячеек, то есть {hectares} га при ячейке 10 см, и {side} ячеек по стороне. Обрежьте его по границе насаждения или экспортируйте с ячейкой 0,5 м.</translation>
    </message>
    <message>
      <source>“{name}” has {count} bands, and band {band} was read. If another holds the heights, save it as a raster of its own.</source>
      <translation>Каналов в «{name}»: {count}; прочитан канал {band}. Если высоты в другом, сохраните его отдельным растром.</translation>
    </message>
    <message>
      <source>“{name}” has {value} at index {index}. Give True or False.</source>
      <translation>В «{name}» на позиции {index} стоит {value}. Укажите True или False.</translation>
    </message>
    <message>
      <source>“{name}” holds no data. Choose another raster.</source>
      <translation>В «{name}» нет данных. Выберите другой растр.</translation>
    </message>
    <message>
      <source>“{name}” is a photograph or a picture, and holds no heights. From the drone's software, export the canopy height model, or the surface (DSM) and the terrain (DTM).</source>
      <translation>«{name}» — снимок или рисунок, высот в нём нет. Выгрузите из программы обработки съёмки модель высот полога либо поверхность (ЦММ) и рельеф (ЦМР).</translation>
    </message>
    <message>
      <source>“{name}” is as rough as tree crowns. If it is a canopy model or a surface (DSM), the slopes are wrong: choose the terrain (DTM).</source>
      <translation>«{name}» неровен, как кроны деревьев. Если это модель полога или поверхности (ЦММ), уклоны неверны: выберите рельеф (ЦМР).</translation>
    </message>
    <message>
      <source>“{name}” is damaged or incomplete. Copy or export it again.</source>
      <translation>Файл «{name}» повреждён или неполон. Скопируйте или выгрузите его заново.</translation>
    </message>
    <message>
      <source>“{name}” is damaged, and nothing was taken from it. Copy its whole folder from the phone again.</source>
      <translation>Пакет «{name}» повреждён, из него ничего не загружено. Скопируйте всю его папку с телефона ещё раз.</translation>
    </message>
    <message>
      <source>“{name}” is missing under {percent:.0f}% of the trees. No trail is laid there, and the slope of yours is not checked.</source>
      <translation>В «{name}» нет данных под {percent:.0f}% деревьев. Волоки там не прокладываются, а уклон ваших не проверяется.</translation>
    </message>
    <message>
      <source>“{name}” is no format for a cut list. End the name with one of: {endings}.</source>
      <translation>Формат файла «{name}» не подходит для ведомости рубки. Закончите имя на одно из: {endings}.</translation>
    </message>
    <message>
      <source>“{name}” is not a known encoding. Try utf-8, utf-16, cp1251 or cp1252.</source>
      <translation>Кодировка «{name}» неизвестна. Попробуйте utf-8, utf-16, cp1251 или cp1252.</translation>
    </message>
    <message>
      <source>“{name}” is not georeferenced, so the size of its cells is unknown. Export it as a GeoTIFF with a CRS.</source>
      <translation>У «{name}» нет привязки, поэтому размер ячейки неизвестен. Выгрузите его как GeoTIFF с системой координат.</translation>
    </message>
    <message>
      <source>“{name}” is of another survey, “{survey}”, and nothing was taken from it. Mark that survey first.</source>
      <translation>Пакет «{name}» относится к другому перечёту, «{survey}», из него ничего не загружено. Сначала выполните отбор по тому перечёту.</translation>
    </message>
    <message>
      <source>“{name}” must be a list of numbers with none missing.</source>
      <translation>«{name}» должно быть списком чисел без пропусков.</translation>
    </message>
    <message>
      <source>“{name}” must be a list of prescriptions.</source>
      <translation>«{name}» должен быть списком объектов Prescription.</translation>
    </message>
    <message>
      <source>“{name}” must be a marking, or hold True or False for each tree.</source>
      <translation>В «{name}» должен быть отбор либо True или False для каждого дерева.</translation>
    </message>
    <message>
      <source>“{name}” must be true or false for each tree.</source>
      <translation>В «{name}» для каждого дерева должно быть значение «истина» или «ложь».</translation>
    </message>
    <message>
      <source>“{name}” must give a wish for each species' name.</source>
      <translation>В «{name}» каждому названию породы должно соответствовать пожелание.</translation>
    </message>
    <message>
      <source>“{name}” must have one value for each tree.</source>
      <translation>В «{name}» должно быть по одному значению на каждое дерево.</translation>
    </message>
    <message>
      <source>“{name}” must hold numbers, with NaN where one is unknown.</source>
      <translation>В «{name}» должны быть числа, а на месте неизвестных — NaN.</translation>
    </message>
    <message>
      <source>“{name}” needs a layer of stands. Choose one.</source>
      <translation>Для параметра «{name}» нужен слой выделов. Выберите его.</translation>
    </message>
    <message>
      <source>“{name}” shows the marking as it is now, and does not follow later changes. After a change, make a new field map.</source>
      <translation>«{name}» показывает отбор на этот момент и не обновляется. После изменений создайте полевую карту заново.</translation>
    </message>
    <message>
      <source>“{name}” was made by a newer Thinning Planner. Update the plugin.</source>
      <translation>Пакет «{name}» создан более новой версией Thinning Planner. Обновите модуль.</translation>
    </message>
    <message>
      <source>“{name}” was not read: access is denied. Close any program that has it open, or copy it again.</source>
      <translation>«{name}» не прочитан: нет доступа. Закройте программу, в которой он открыт, или скопируйте его ещё раз.</translation>
    </message>
    <message>
      <source>“{name}” was not read: it has a password, or is packed in an unusual way. Unpack it yourself and choose the folder.</source>
      <translation>«{name}» не прочитан: он защищён паролем или упакован необычным способом. Распакуйте архив сами и выберите папку.</translation>
    </message>
    <message>
      <source>“{name}” was not read: no more than {size} MB are unpacked. Unpack it yourself and choose the folder.</source>
      <translation>«{name}» не прочитан: распаковывается не больше {size} МБ. Распакуйте архив сами и выберите папку.</translation>
    </message>
    <message>
      <source>“{name}”: decisions {decisions}, notes {notes}.</source>
      <translation>«{name}»: решений — {decisions}, заметок — {notes}.</translation>
    </message>
    <message>
      <source>“{name}”: {change}.</source>
      <translation>«{name}»: {change}.</translation>
    </message>
    <message>
      <source>“{note}”</source>
      <translation>«{note}»</translation>
    </message>
    <message>
      <source>“{path}” could not be read: {cause}. Check the name.</source>
      <translation>Не удалось прочитать «{path}»: {cause}. Проверьте имя.</translation>
    </message>
    <message>
      <source>“{path}” could not be written: there is no room for it. Free some, or choose another disk.</source>
      <translation>Не удалось записать «{path}»: не хватает места. Освободите место или выберите другой диск.</translation>
    </message>
    <message>
      <source>“{path}” could not be written: {cause}. Close it in other programs, or choose another name or folder.</source>
      <translation>Не удалось записать «{path}»: {cause}. Закройте файл в других программах или выберите другое имя или папку.</translation>
    </message>
    <message>
      <source>“{path}” exists. Replace it?</source>
      <translation>Файл «{path}» уже есть. Заменить его?</translation>
    </message>
    <message>
      <source>“{path}” holds an input layer and is never overwritten. Choose another name.</source>
      <translation>В файле «{path}» исходный слой, он никогда не перезаписывается. Выберите другое имя.</translation>
    </message>
    <message>
      <source>“{path}” holds other layers, which would be lost. Choose another name.</source>
      <translation>В «{path}» есть другие слои, и они были бы потеряны. Выберите другое имя.</translation>
    </message>
    <message>
      <source>“{path}” is being edited. Stop editing it, or choose another name.</source>
      <translation>«{path}» сейчас редактируется. Завершите редактирование или выберите другое имя.</translation>
    </message>
    <message>
      <source>“{path}” is not a raster. Choose a GeoTIFF of the terrain.</source>
      <translation>«{path}» — не растр. Выберите GeoTIFF с рельефом.</translation>
    </message>
    <message>
      <source>“{path}” was not found. Check its name and folder.</source>
      <translation>«{path}» не найден. Проверьте имя и папку.</translation>
    </message>
    <message>
      <source>“{text}” is not a number from {least:.0f} to {most:.0f}.</source>
      <translation>«{text}» — не число от {least:.0f} до {most:.0f}.</translation>
    </message>
    <message>
      <source>“{value}” in the field “{field}” is not a number. Mend it.</source>
      <translation>«{value}» в поле «{field}» — не число. Исправьте значение.</translation>
    </message>
    <message>
      <source>… in year {years}</source>
      <translation>… на {years}-й год</translation>
    </message>
    <message>
      <source>… likely range</source>
      <translation>… вероятные пределы</translation>
    </message>
    <message>
      <source>… of those, dead or undergrowth</source>
      <translation>… из них сухостой или тонкомер</translation>
    </message>
    <message>
      <source>≈ marks a figure that rests on estimates. The notes give their sources and errors.</source>
      <translation>Знаком ≈ отмечены величины, основанные на оценках. Их источники и ошибки указаны в примечаниях.</translation>
    </message>
  </context>
</TS>
