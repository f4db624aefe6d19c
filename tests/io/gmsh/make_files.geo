// Writes the .msh files of this folder: gmsh make_files.geo -  (piece_2.msh is not kept)
Include "quadrant.geo";
Mesh 2; SetOrder 2;
For parametric In {0:1}
  For binary In {0:1}
    For version In {2:4:2}
      Mesh.SaveParametric = parametric; Mesh.Binary = binary; Mesh.MshFileVersion = version == 2 ? 2.2 : 4.1;
      Save StrCat(Sprintf("v%g", version), StrChoice(binary, "-binary", ""), StrChoice(parametric, "-parametric", ""),
                  ".msh");
    EndFor
  EndFor
EndFor
Mesh.SaveParametric = 0; Mesh.PartitionCreateGhostCells = 1;
PartitionMesh 2;
Mesh.Binary = 1; Save "v4-binary-partitioned.msh";
Mesh.Binary = 0; Save "v4-partitioned.msh";
Mesh.PartitionSplitMeshFiles = 1; Save "piece.msh";
Mesh.PartitionSplitMeshFiles = 0; Mesh.MshFileVersion = 2.2; Save "v2-partitioned.msh";
Mesh.PartitionOldStyleMsh2 = 0; Save "v2-partitioned-with-cuts.msh";
