"""profiles.py FILE.xlsx writes the profile "Bench", which has about the content of the cell "auto"."""
import sys

from openpyxl import Workbook

SHEETS: dict[str, list[list[str]]] = {
    "NFD-Diagnosen": [["Diagnose", "Code"], ["Essentielle Hypertonie", "I10.90"], ["Diabetes mellitus, Typ 2", "E11.90"]],
    "NFD-Allergien": [["Substanz", "Reaktion"], ["Penicillin", "Hautausschlag"], ["Erdnüsse", "Atemnot"]],
    "NFD-Medikation": [["Arzneimittel", "PZN"], ["Ramipril Testpharma 5 mg", "90000009"], ["Metformin Testpharma 500 mg", "90000015"]],
    "DPE": [["Erklaerung", "Beschreibung"], ["Organspende", "Der Ausweis steckt in der Geldbörse."],
            ["Vorsorgevollmacht", "Die Vollmacht liegt im Schreibtisch."], ["Patientenverfuegung", "Die Verfügung liegt im Schreibtisch."]],
}

book = Workbook(write_only=True)
for name, (header, *rows) in SHEETS.items():
    sheet = book.create_sheet(name)
    sheet.append(["Profil", *header])
    for row in rows:
        sheet.append(["Bench", *row])
book.save(sys.argv[1])
