package io.paraload.coordinator.internal.charset;

import java.util.Set;

/** Everyday words and names whose bytes also spell something possible further east, as Liège does Ličge. */
final class WesternWords {
    static final Set<String> ALL = Set.of("""
            après très près dès succès accès procès congrès père mère frère crème thème système problème modèle pièce
            siège collège règle chèque élève bière rivière première dernière deuxième troisième mètre hélène irène
            michèle adèle thérèse eugène lefèvre genève liège isère sète nièvre ariège corrèze lozère finistère être
            même fête tête forêt prêt arrêt intérêt crêpe pêche chêne enquête fenêtre vêtements âge château gâteau
            pâte pâté pâtes théâtre bâtiment tâche grâce châlons neuchâtel île maître boîte chaîne dîner fraîche
            nîmes benoît août coût goût sûr dû brûlée où là déjà voilà noël zoë chloë joël gaël raphaël michaël
            israël citroën belgië italië naïve naïf maïs anaïs loïc œuf œufs cœur sœur bœuf œuvre
            año años niño niña señor señora españa español mañana baño diseño tamaño pequeño compañía piña peña muñoz
            núñez ibáñez logroño coruña jalapeño país países día días así aquí sí más está están será área página
            máximo mínimo rápido fábrica cádiz málaga cáceres ávila alcalá bogotá panamá canadá paraná pará ceará
            amapá cuiabá paraíba piauí valparaíso potosí sánchez gonzález hernández fernández álvarez álvaro ángel
            ángela suárez vázquez tomás raúl jesús perú menú
            são não pão mãe joão irmã maçã manhã mês três você inês português inglês câmara goiânia luís saída simões
            camões água já há até
            città unità quantità qualità attività società università località novità età metà libertà velocità già
            più può però perciò ciò così sì lunedì martedì mercoledì giovedì venerdì caffè tè cioè menù tiramisù ragù
            gesù niccolò nicolò forlì cantù cefalù
            tromsø bodø søren bjørn jørgen jørn møller sørensen jørgensen københavn helsingør tønsberg øl øst sø rød
            grøn brød smør løn køb kjær æble næstved umeå luleå piteå åsa århus på år þór þóra þórður guðrún sigurður
            guðmundur davíð""".replace('\n', ' ').split(" "));

    private WesternWords() {}
}
