package io.paraload.tests.architecture;

import static java.util.stream.Collectors.joining;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** All that a program can be compiled against, with a line for each thing that it may rely on. */
final class PublicApi {
    private final SortedSet<String> lines = new TreeSet<>();

    static SortedSet<String> of(JavaClasses classes) throws ReflectiveOperationException {
        PublicApi api = new PublicApi();
        for (JavaClass found : classes) {
            if (found.getPackageName().matches("io\\.paraload\\.(tests|benchmarks)\\b.*|.*\\.internal\\b.*")) {
                continue;
            }
            Class<?> type = found.reflect();
            if (found.getPackageName().equals("io.paraload.protocol.message")) {
                api.addMessage(type);
            } else if (isVisible(type)) {
                api.addType(type);
            }
        }
        return api.lines;
    }

    private static boolean isVisible(Class<?> type) {
        return type == null
                || (isOpen(type.getModifiers()) && !isInternal(type) && isVisible(type.getEnclosingClass()));
    }

    private static boolean isOpen(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static <T extends Member & AnnotatedElement> boolean isApi(T member) {
        return isOpen(member.getModifiers()) && !member.isSynthetic() && !isInternal(member);
    }

    private static boolean isInternal(AnnotatedElement element) {
        return Stream.of(element.getAnnotations())
                .anyMatch(mark -> mark.annotationType().getSimpleName().equals("Internal"));
    }

    private void addType(Class<?> type) {
        String kind = type.isEnum() ? "enum" : type.isRecord() ? "record" : type.isInterface() ? "interface" : "class";
        add(type, "is " + kind);
        if (!Modifier.isFinal(type.getModifiers()) && !type.isSealed()) {
            add(type, "can be extended");
        }
        Stream.concat(Stream.ofNullable(type.getGenericSuperclass()), Stream.of(type.getGenericInterfaces()))
                .map(PublicApi::name)
                .filter(parent -> !parent.matches("Object|Record|Enum<.*|.*\\.internal\\..*"))
                .forEach(parent -> add(type, "extends " + parent));
        for (Field field : type.getDeclaredFields()) {
            if (isApi(field)) {
                add(type, field.getName() + ": " + modifiers(field) + name(field.getGenericType()));
            }
        }
        for (Constructor<?> constructor : type.getDeclaredConstructors()) {
            if (isApi(constructor)) {
                add(type, (modifiers(constructor) + "new" + parameters(constructor)));
            }
        }
        for (Method method : type.getDeclaredMethods()) {
            if (isApi(method) && !isImplicit(method)) {
                add(
                        type,
                        method.getName() + parameters(method) + ": " + modifiers(method)
                                + name(method.getGenericReturnType()));
            }
        }
    }

    private static boolean isImplicit(Method method) {
        String call = method.getName() + "/" + method.getParameterCount();
        return call.matches("toString/0|hashCode/0|equals/1")
                || (method.getDeclaringClass().isEnum() && call.matches("values/0|valueOf/1"));
    }

    /** The generated methods follow from the fields' names and types. Their numbers matter on the wire. */
    private void addMessage(Class<?> type) throws ReflectiveOperationException {
        for (Field constant : type.getDeclaredFields()) {
            if (constant.getType() == int.class && constant.getName().matches(".*_(FIELD_NUMBER|VALUE)")) {
                add(type, constant.getName() + " = " + constant.getInt(null));
            }
        }
        for (Method getter : type.isInterface() ? type.getDeclaredMethods() : new Method[0]) {
            if (getter.getParameterCount() == 0 && !getter.getName().matches("get.+(Bytes|Count|Value)")) {
                add(type, getter.getName() + "(): " + name(getter.getGenericReturnType()));
            }
        }
    }

    private void add(Class<?> type, String fact) {
        lines.add(name(type) + " " + fact);
    }

    private static String modifiers(Member member) {
        String words =
                Modifier.toString(member.getModifiers() & (Modifier.PROTECTED | Modifier.STATIC | Modifier.ABSTRACT));
        return words.isEmpty() ? "" : words + " ";
    }

    private static String parameters(Executable call) {
        String thrown = Stream.of(call.getGenericExceptionTypes())
                .map(PublicApi::name)
                .sorted()
                .collect(joining(", "));
        return Stream.of(call.getGenericParameterTypes())
                        .map(PublicApi::name)
                        .collect(joining(", ", "(", call.isVarArgs() ? "...)" : ")"))
                + (thrown.isEmpty() ? "" : " throws " + thrown);
    }

    private static String name(Type type) {
        return type.getTypeName().replaceAll("io\\.paraload\\.|\\bjava\\.(?:[a-z]+\\.)+", "");
    }
}
