namespace Cliquet.Files.Tables;

/// <summary>An entry of the Society of Actuaries' table database, from either of its formats.</summary>
/// <param name="Place">The file.</param>
/// <param name="Name">The entry's name.</param>
/// <param name="ContentType">Such as <c>Insured Lives Mortality</c> or <c>Projection Scale</c>.</param>
/// <param name="Tables">For example select rates, then ultimate ones.</param>
internal sealed record SoaDocument(Place Place, string Name, string ContentType, IReadOnlyList<SoaTable> Tables);

/// <param name="Description">Tells the tables of one entry apart.</param>
/// <param name="ScalingFactor">As written; 0 for plain rates.</param>
/// <param name="Axes">The rows' first, then the columns' if there are any.</param>
/// <param name="Cells">Without the blank ones.</param>
internal sealed record SoaTable(string Description, string ScalingFactor, IReadOnlyList<SoaAxis> Axes, IReadOnlyList<SoaCell> Cells);

/// <summary>An axis's name, its lowest and highest value and its step, as written.</summary>
internal sealed record SoaAxis(string Name, string Lowest, string Highest, string Increment);

/// <summary>A rate. In a table with one axis its column means nothing.</summary>
internal readonly record struct SoaCell(int Row, int Column, double Value, Func<Place> Place);
